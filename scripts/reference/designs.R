# The designs of configs/published/, transcribed apart from those configs, and R's kmeans on them.
noise <- function(n, p, sd) matrix(rnorm(n * p, sd = sd), n)
standardised <- function(data) list(x = t(scale(t(data$x))), group = data$group)

xian <- function() {
  t <- seq(0, pi / 3, length.out = 100)
  group <- rep(1:3, each = 50)
  means <- rbind(0.3 + sin(1.3 * t) / 1.3, 1 + sin(1.3 * t) / 1.2, 0.2 + sin(1.3 * t) / 4)
  x <- means[group, ] + rep(t^3, each = 150) + runif(150, -0.25, 0.25) + noise(150, 100, 0.4)
  list(x = x, group = group)
}

pulido <- function() {
  t <- seq(0, 1, length.out = 30)
  group <- rep(1:2, each = 50)
  process <- noise(100, 30, 1) %*% chol(0.3 * exp(-abs(outer(t, t, "-")) / 0.3))
  list(x = rep(30 * t^1.5 * (1 - t), each = 100) + (group == 2) + process, group = group)
}

waveform <- function() {
  triangles <- t(sapply(c(7, 11, 15), function(peak) pmax(6 - abs(1:21 - peak), 0)))
  group <- rep(1:3, each = 100)
  u <- runif(300)
  x <- u * triangles[c(1, 1, 2)[group], ] + (1 - u) * triangles[c(3, 2, 3)[group], ]
  list(x = x + noise(300, 21, 1), group = group)
}

cylinder_bell_funnel <- function() {
  group <- rep(1:3, each = 310)
  start <- sample(16:32, 930, TRUE)
  along <- outer(-start, 1:128, "+") / sample(32:96, 930, TRUE)
  shape <- (group == 1) + (group == 2) * along + (group == 3) * (1 - along)
  x <- rnorm(930, 6) * shape * (along >= 0 & along <= 1)
  list(x = x + noise(930, 128, 1), group = group)
}

control_charts <- function() {
  t <- 1:60
  cycle <- runif(100, 10, 15) * sin(2 * pi * outer(1 / runif(100, 10, 15), t))
  trend <- function() outer(runif(100, 0.2, 0.5), t)
  step <- function() runif(100, 7.5, 20) * outer(runif(100, 20, 40), t, "<=")
  x <- rbind(matrix(0, 100, 60), cycle, trend(), -trend(), step(), -step())
  standardised(list(x = 30 + x + runif(600 * 60, -6, 6), group = rep(1:6, each = 100)))
}

golovkine <- function() {
  t <- seq(0, 1, length.out = 100)
  group <- rep(1:5, each = 150)
  means <- outer(c(20, 20, -25, -25, -25), plogis(t)) - outer(c(0, 0, 0, 0, 15), t)
  sds <- rbind(c(4, 2.66, 1.33), c(1, 0.66, 0.33))[c(1, 2, 1, 2, 2)[group], ]
  x <- means[group, ] + (sds * noise(750, 3, 1)) %*% (sqrt(2) * sin(pi * outer(1:3 - 0.5, t)))
  list(x = x, group = group)
}

martino <- function() {
  t <- seq(0, 1, length.out = 150)
  k <- 1:100
  basis <- sqrt(2) * cos(pi * outer(k - 1, t))
  basis[k %% 2 == 0, ] <- sqrt(2) * sin(pi * outer(k[k %% 2 == 0], t))
  basis[1, ] <- 1
  basis <- basis * sqrt(ifelse(k <= 3, 1 / (k + 1), 1 / (k + 1)^2))
  group <- rep(1:2, each = 50)
  x <- noise(100, 100, 1) %*% basis + outer(group == 2, colSums(basis[1:4, ]))
  list(x = x + rep(t * (1 - t), each = 100), group = group)
}

score <- function(design) {
  data <- design()
  found <- kmeans(data$x, max(data$group), iter.max = 100, nstart = 10)$cluster
  mclust::adjustedRandIndex(found, data$group)
}
