# `truth` and `known`, in the form in which the program matches them to the curves.

# `x` is the user's own, and `curves` what as_curves() made of it, unless it is a file.
as_levels <- function(given, argument, column, order, x, curves) {
  if (is.null(given)) return(levels_in_curves(argument, column, order, x, curves))
  if (is.data.frame(given)) return(levels_of_frame(given, argument, column, order))
  if (is_string(given) && is.null(names(given))) return(levels_in_file(as_path(given, argument), column, order))
  if (!is.atomic(given) || !is.null(column)) {
    abort("`", argument, "` must be a vector, or else a data frame or a file if it has a column")
  }
  levels_of_vector(given, argument, order, curves)
}

levels_in_curves <- function(argument, column, order, x, curves) {
  if (is.null(column)) return(NULL)
  if (is.data.frame(x) && column %in% names(x)) {
    return(pack_levels(in_curves_order(unname(x[[column]]), argument, curves), NULL, order))
  }
  # The program finds amounts in ids.
  if (!is.null(curves) && column != "id") abort("`", argument, "_column` names no column of `x`")
  levels_in_file(NULL, column, order)
}

levels_in_file <- function(file, column, order) {
  without_nulls(list(file = file, column = column, order = I(as_text(order))))
}

levels_of_vector <- function(given, argument, order, curves) {
  given <- as_named_vector(given, argument)
  # Names that repeat cannot tell curves apart, but may confirm their order.
  if (is.null(names(given)) || identical(names(given), as.character(curves$ids))) {
    return(pack_levels(in_curves_order(given, argument, curves), NULL, order))
  }
  if (!has_names(given)) abort("some values of `", argument, "` have no name")
  # R names the id 100000 "1e+05".
  found <- match(names(given), as.character(curves$ids))
  pack_levels(given, ifelse(is.na(found), names(given), as_text(curves$ids)[found]), order)
}

as_named_vector <- function(given, argument) {
  if (length(dim(given)) < 2) return(given)
  if (sum(dim(given) > 1) > 1) abort("`", argument, "` must be a vector, not a matrix")
  drop(given)
}

# From a value for each curve, or for each row of a long data frame.
in_curves_order <- function(values, argument, curves) {
  row_ids <- curves$channels[[1]]$row_ids
  is_long <- length(row_ids) > length(curves$ids)
  if (!is_long || identical(names(values), as.character(curves$ids))) return(values)
  if (length(values) != length(row_ids)) {
    abort("for a long data frame, `", argument, "` needs a value for each row, or ids as its names")
  }
  pairs <- unique(data.frame(id = row_ids, value = unname(values))[!is.na(values), ])
  if (anyDuplicated(pairs$id)) {
    abort("`", argument, "` changes within the curve ", some_of(pairs$id[duplicated(pairs$id)][1]))
  }
  pairs$value[match(curves$ids, pairs$id)]
}

levels_of_frame <- function(frame, argument, column, order) {
  id <- c(which(tolower(names(frame)) == "id"), 1)[1]
  column <- column %||% names(frame)[-id]
  if (length(column) != 1 || !column %in% names(frame)) {
    abort(
      "`", argument, "` needs a column of ids and one of values; `", argument,
      "_column` names that among ", some_of(names(frame))
    )
  }
  pack_levels(frame[[column]], frame[[id]], order)
}

pack_levels <- function(values, ids, order) {
  ids <- if (!is.null(ids)) I(as_text(ids))
  if (is.logical(values)) values <- as.integer(values)
  if (inherits(values, "AsIs")) class(values) <- setdiff(class(values), "AsIs")
  order <- as_text(order %||% order_of(values))
  without_nulls(list(ids = ids, texts = I(as_text(values)), order = I(order)))
}

# The order that a factor was given on purpose. Numbers that are in their own order stay amounts.
order_of <- function(values) {
  if (!is.factor(values)) return(NULL)
  words <- levels(values)[!is.na(levels(values))]
  amounts <- suppressWarnings(as.numeric(words))
  if (!anyNA(amounts)) return(if (is.ordered(values) && is.unsorted(amounts)) words)
  if (is.ordered(values) || is.unsorted(words)) words
}
