# The mean adjusted Rand index of R's kmeans over 200 synthetic data sets of each published design.
source("scripts/reference/designs.R")
set.seed(2026)
replicates <- 200

designs <- list(
  "xian" = xian,
  "pulido" = pulido,
  "waveform" = waveform,
  "cylinder-bell-funnel" = cylinder_bell_funnel,
  "cylinder-bell-funnel" = function() standardised(cylinder_bell_funnel()),
  "control-charts" = control_charts,
  "golovkine" = golovkine,
  "martino" = martino
)

scores <- sapply(designs, function(design) replicate(replicates, score(design)))
table <- data.frame(
  config = names(designs),
  mean = round(colMeans(scores), 4),
  mcse = round(apply(scores, 2, sd) / sqrt(replicates), 4)
)
write.csv(table, "crates/kmodels/tests/fixtures/r/published.csv", row.names = FALSE, quote = FALSE)
