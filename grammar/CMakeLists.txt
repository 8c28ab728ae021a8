# Building the LALR tables takes longer than analysing most models, so it is done here, once.
set(grammar "${CMAKE_CURRENT_SOURCE_DIR}/relang.lark")
set(table_builder "${PROJECT_SOURCE_DIR}/relang/syntax/table_builder.py")
set(tables "${CMAKE_CURRENT_BINARY_DIR}/parse_tables.json")

add_custom_command(
  OUTPUT "${tables}"
  COMMAND Python::Interpreter "${table_builder}" "${grammar}" "${tables}"
  DEPENDS "${grammar}" "${table_builder}"
  COMMENT "Building the parse tables"
  VERBATIM
)
add_custom_target(parse_tables ALL DEPENDS "${tables}")
install(FILES "${grammar}" "${tables}" DESTINATION relang/syntax)
