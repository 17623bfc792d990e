# Writes limma tables for random halves of real arrays (Chiaretti et al. 2004): Rscript halves.R FOLDER REPEATS
suppressMessages({ library(ALL); library(limma) })
data(ALL)
set.seed(1)
b_cells <- ALL[, startsWith(as.character(ALL$BT), "B") & ALL$mol.biol %in% c("BCR/ABL", "NEG")]
fused <- b_cells$mol.biol == "BCR/ABL"
halved <- function(samples) split(sample(samples), seq_along(samples) %% 2)

for (i in seq_len(as.integer(commandArgs(TRUE)[2]))) {
  cases <- halved(which(fused))
  controls <- halved(which(!fused))
  for (half in 1:2) {
    save <- function(kind, samples, label = fused[samples]) {
      table <- topTable(eBayes(lmFit(exprs(b_cells)[, samples], cbind(1, label))), 2, Inf, sort.by = "none")
      write.csv(table, file.path(commandArgs(TRUE)[1], sprintf("%s%d_%03d.csv", kind, half, i)))
    }
    own <- c(cases[[half]], controls[[half]])
    save("half", own)
    save("shared", c(cases[[half]], which(!fused)))
    # In the second half, each true class is split evenly, so that nothing is real in both.
    save("null", own, if (half == 1) fused[own] else seq_along(own) %% 2 == 0)
  }
}
