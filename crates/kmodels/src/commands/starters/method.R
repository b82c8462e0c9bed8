# A clustering method for kmodels. Write cluster_curves, and add this to your config:
#
#   [[methods]]
#   kind = "command"
#   name = "mine"
#   command = ["Rscript", "my_method.R"]

# x has a curve in each row, in coordinates whose Euclidean distance is the curves' L2 distance.
# With grid = 101 or raw = true in the config it has their values instead, at `times`.
# `settings` is a list of the config's options. The random numbers are already seeded.
# Return each curve's cluster. NA or 0 leaves it unassigned, if the config allows that.
cluster_curves <- function(x, k) {
  kmeans(x, centers = k, nstart = 10)$cluster
}

# The rest talks to kmodels, and needs no change. Whatever you print is kept with the row.
flags <- grep("^--[^=]+=", commandArgs(TRUE), value = TRUE)
settings <- lapply(sub("^[^=]+=", "", flags), type.convert, as.is = TRUE)
names(settings) <- sub("^--([^=]+)=.*", "\\1", flags)
options(warn = 1)

local({
  input <- file("stdin", "rb")
  read_matrix <- function(rows, columns) {
    matrix(readBin(input, "double", rows * columns, endian = "little"), rows, columns, byrow = TRUE)
  }
  as_words <- function(labels, k) {
    if (!is.numeric(labels)) labels <- as.integer(as.factor(labels))
    labels[is.na(labels)] <- 0L
    if (!all(labels %in% 0:k)) labels <- match(labels, sort(unique(labels[labels > 0])), 0L)
    paste(as.character(0:max(labels, k))[labels + 1L], collapse = " ")
  }

  # The first request comes as text. Pass over it, and ask for binary ones.
  header <- scan(text = readLines(input, 1), what = "", quiet = TRUE)
  if (length(header) == 0) quit()
  readLines(input, sum(as.integer(header[c(2, 6)]), na.rm = TRUE))
  writeLines("binary")
  flush(stdout())

  while (length(header <- readBin(input, "integer", 6, endian = "little")) == 6) {
    k <- header[4]
    seed <- header[5]
    times <<- if (header[6] > 0) drop(read_matrix(header[6], header[3]))
    x <- read_matrix(header[2], header[3])
    set.seed(seed)
    sink(stderr())
    reply <- tryCatch(
      paste("labels", seed, as_words(cluster_curves(x, k), k)),
      error = function(e) paste("error", seed, gsub("\\s+", " ", conditionMessage(e)))
    )
    sink()
    writeLines(reply)
    flush(stdout())
  }
})
