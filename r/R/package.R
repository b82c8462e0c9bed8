#' @importFrom stats fitted predict
NULL
