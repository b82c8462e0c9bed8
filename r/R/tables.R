# The program's CSV files, as data frames.

# Columns are numbers or logical where all their cells are, but for those that are always `text`.
parse_table <- function(lines, text = character()) {
  table <- utils::read.csv(
    text = lines, colClasses = "character", check.names = FALSE, na.strings = character(),
    encoding = "UTF-8"
  )
  table[] <- Map(parse_column, table, names(table) %in% c(text, "id", "message", "flag"))
  table
}

read_table <- function(folder, name, text = character()) {
  path <- file.path(folder, paste0(name, ".csv"))
  if (file.exists(path)) parse_table(readLines(path, encoding = "UTF-8"), text)
}

parse_column <- function(cells, is_text) {
  # A quote keeps a spreadsheet from running such text as a formula.
  cells <- sub("^'('*[-=+@\t\r])", "\\1", cells)
  if (is_text) return(cells)
  cells[cells == ""] <- NA
  numbers <- suppressWarnings(as.numeric(cells))
  if (identical(is.na(numbers), is.na(cells))) return(numbers)
  if (all(cells %in% c("true", "false", NA))) cells == "true" else cells
}

with_counts <- function(table, columns) {
  columns <- intersect(columns, names(table))
  table[columns] <- lapply(table[columns], as.integer)
  table
}
