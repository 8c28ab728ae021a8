#!/usr/bin/env bash
# Compiles the kernel for other systems, or for the Zig targets given as arguments. Nothing is run.
set -euo pipefail
source "$(dirname "$0")/zig.sh"
(($#)) || set -- x86_64-windows-gnu aarch64-macos x86_64-macos "aarch64-linux-gnu.$glibc"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$root/relang/kernel/src"

# Only standard C++, and no header that another happens to bring in: Microsoft's compiler may have neither.
flags=(-std=c++17 -O0 -g0 -fno-sanitize=undefined -Wall -Wextra -pedantic -Werror -D_LIBCPP_REMOVE_TRANSITIVE_INCLUDES -I.)
python_headers=$("$python" -c 'import sysconfig; print(sysconfig.get_path("include"))')
binding_flags=(-isystem "$python_headers" -isystem "$("$tools/bin/python" -m nanobind --include_dir)")

sources=(*/*.cpp)
for target in "$@"; do
  # The bindings get this machine's Python headers, which have the sizes of any 64-bit Unix.
  own_flags=(-target "$target")
  [[ $target != *windows* ]] || own_flags+=(-include "$root/tests/packaging/as_windows.h")
  for file in "${sources[@]}"; do printf '%s\0-o\0%s\0' "$file" "$scratch/${file//\//-}.o"; done |
    xargs -0 -n 3 -P "$jobs" "$zig" c++ "${own_flags[@]}" "${flags[@]}" "${binding_flags[@]}" -c
  echo "$target: ${#sources[@]} files compile"
done
