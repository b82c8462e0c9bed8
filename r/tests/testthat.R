library(testthat)
library(kmodels)

# A check of the source package alone has no program to drive. `make test-r` insists on one.
if (nzchar(kmodels_program()) || Sys.getenv("NOT_CRAN") == "true") test_check("kmodels")
