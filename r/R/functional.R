# The objects of the packages fda and funData. They are read by their parts, without those packages.

is_functional <- function(x) {
  any(class(x) %in% c("fd", "fdSmooth", "funData", "irregFunData", "multiFunData"))
}

functional_channels <- function(x, times) {
  if ("fdSmooth" %in% class(x)) x <- x$fd
  if ("fd" %in% class(x)) return(fd_channels(x, times))
  if (!is.null(times)) abort("a funData object has its own times; leave `times` out")
  if (!"multiFunData" %in% class(x)) return(list(fundata_channel(x)))
  parts <- stats::setNames(lapply(seq_along(unclass(x)), function(at) .subset2(x, at)), attr(x, "names"))
  lapply(with_channel_names(parts), fundata_channel)
}

fundata_channel <- function(x) {
  values <- attr(x, "X")
  times <- attr(x, "argvals")
  if (is.list(values)) {
    ids <- names(values) %||% names(times) %||% seq_along(values)
    curve <- rep(seq_along(values), lengths(values))
    return(point_channel(curve, ids, unlist(times), as_numbers(unlist(values), "the curves")))
  }
  if (length(times) != 1) abort("this funData object holds images, and not curves")
  matrix_channel(values, times[[1]])
}

fd_channels <- function(x, times) {
  basis <- x$basis
  points <- max(201, 4 * basis$nbasis + 1)
  times <- times %||% seq(basis$rangeval[1], basis$rangeval[2], length.out = points)
  if (!is.numeric(times) || anyNA(times) || any(times < basis$rangeval[1] | times > basis$rangeval[2])) {
    abort("`times` must be numbers within the fd object's range, ", toString(basis$rangeval))
  }
  inform(
    "The fd object is evaluated at ", length(times), " times, and smoothed as observations are; ",
    "`basis`, `basis_size` and `smoothing` say how."
  )
  functions <- evaluate_basis(basis, times)
  channel <- function(coefficients) {
    values <- t(functions %*% coefficients)
    names <- x$fdnames[[2]]
    if (is.null(rownames(values)) && length(names) == nrow(values)) rownames(values) <- names
    matrix_channel(values, times)
  }
  if (length(dim(x$coefs)) < 3) return(list(channel(x$coefs)))
  lapply(with_channel_names(asplit(x$coefs, 3)), channel)
}

# A column for each basis function.
evaluate_basis <- function(basis, times) {
  if (basis$type == "bspline") {
    order <- basis$nbasis - length(basis$params)
    knots <- c(rep(basis$rangeval[1], order), basis$params, rep(basis$rangeval[2], order))
    functions <- splines::splineDesign(knots, times, order)
  } else if (basis$type == "fourier") {
    period <- basis$params[1]
    angles <- outer(2 * pi * times / period, seq_len(basis$nbasis) %/% 2)
    is_sine <- col(angles) %% 2 == 0
    functions <- ifelse(is_sine, sin(angles), cos(angles)) * sqrt(ifelse(col(angles) == 1, 1, 2) / period)
  } else {
    abort("give an fd object with a ", basis$type, " basis as t(fda::eval.fd(times, x)), with `times`")
  }
  functions[, setdiff(seq_len(ncol(functions)), basis$dropind), drop = FALSE]
}
