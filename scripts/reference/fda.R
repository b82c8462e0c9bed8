# The values that fda gives two small fd objects, for r/tests/testthat/test-inputs.R.
bases <- list(
  fda::create.bspline.basis(c(1, 4), breaks = c(1, 2, 2.5, 4)),
  fda::create.fourier.basis(c(1, 4), 5)
)
for (basis in bases) dput(c(fda::eval.fd(c(1, 1.7, 4), fda::fd(sqrt(seq_len(basis$nbasis)), basis))))
