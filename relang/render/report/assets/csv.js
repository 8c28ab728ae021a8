// CSV downloads, by the rules of relang/tables/data.py.

function csvField(cell) {
  if (typeof cell === "number") {
    if (Number.isFinite(cell)) return String(cell);
    return Number.isNaN(cell) ? "" : formatNumber(cell);
  }
  // The apostrophe keeps a spreadsheet from running the text as a formula.
  const text = /^ *[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[,;"\r\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const csvLines = (rows) => rows.map((row) => row.map(csvField).join(","));

function download(name, lines) {
  // Excel takes a file for UTF-8 only if it starts with the byte-order mark.
  const content = new Blob(["\ufeff", ...lines.map((line) => `${line}\r\n`)], { type: "text/csv;charset=utf-8" });
  const link = html("a", { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
