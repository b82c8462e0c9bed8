#' @keywords internal
#' @importFrom stats fitted predict
"_PACKAGE"
