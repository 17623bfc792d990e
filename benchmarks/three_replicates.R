# Writes real tools' tables for three samples against three, with the truth in `real`: Rscript three_replicates.R FOLDER REPEATS
suppressMessages({ library(ALL); library(limma); library(edgeR); library(DESeq2) })
folder <- commandArgs(TRUE)[1]
set.seed(1)
save <- function(table, real, kind, i) {
  write.csv(cbind(table, real), file.path(folder, sprintf("%s-%03d.csv", kind, i)), row.names = FALSE)
}
condition <- factor(rep(1:2, each = 3))
design <- model.matrix(~condition)
data(ALL)
alike <- exprs(ALL)[, startsWith(as.character(ALL$BT), "B") & ALL$mol.biol == "NEG"]
by_limma <- function(x) topTable(eBayes(lmFit(x, design)), 2, Inf, sort.by = "none")

for (i in seq_len(as.integer(commandArgs(TRUE)[2]))) {
  # Simulated counts, whose biological variation is correlated by 0.5 within blocks of 100 genes.
  genes <- 4000
  level <- 2^rnorm(genes, 3, 4.5)
  change <- rnorm(genes, 0, 1.5) * (runif(genes) < 0.15)
  shared <- matrix(rnorm(genes / 100 * 6), ncol = 6)[rep(seq_len(genes / 100), each = 100), ]
  variation <- qgamma(pnorm((shared + rnorm(genes * 6)) / sqrt(2)), 20, 20)
  counts <- matrix(rpois(genes * 6, level * 2^outer(change, c(-0.5, 0.5)[condition]) * variation), genes)
  fitted <- suppressMessages(DESeq(DESeqDataSetFromMatrix(counts, data.frame(condition), ~condition), quiet = TRUE))
  save(as.data.frame(results(fitted, alpha = 0.05)), change != 0, "deseq2", i)
  listed <- estimateDisp(calcNormFactors(DGEList(counts, group = condition)), design)
  save(topTags(glmQLFTest(glmQLFit(listed, design)), Inf, sort.by = "none")$table, change != 0, "edger", i)

  # Real arrays (Chiaretti et al. 2004) from one class of patients, so the only real effects are those added here.
  for (j in 5 * i - 0:4) {
    x <- alike[sample(nrow(alike), genes), sample(ncol(alike), 6)]
    save(by_limma(x), FALSE, "null", j)
    change <- rnorm(genes, 0, 2) * (runif(genes) < 0.1)
    save(by_limma(x + outer(change, c(-0.5, 0.5)[condition])), change != 0, "limma", j)
  }
}
