# Regenerates tests/data/effect_tables/: real tools' tables at 3 against 3, plain, shrunk and tested against a minimum.
# Needs Debian's r-bioc-all, r-bioc-limma, r-bioc-edger and r-bioc-deseq2. From the project's root: Rscript scripts/effect_tables.R
suppressMessages({library(ALL); library(limma); library(edgeR); library(DESeq2)})
set.seed(1)
folder <- "tests/data/effect_tables"
dir.create(folder, showWarnings = FALSE)
save <- function(table, name) {
  write.csv(signif(as.data.frame(table), 7), gzfile(file.path(folder, paste0(name, ".csv.gz"))), quote = FALSE)
}
condition <- factor(rep(1:2, each = 3))
design <- model.matrix(~condition)

data(ALL)
lineage <- substr(ALL$BT, 1, 1)
arrays <- c(head(which(lineage == "B"), 3), head(which(lineage == "T"), 3))
fit <- lmFit(exprs(ALL)[seq(1, nrow(ALL), by = 20), arrays], design)
moderated <- eBayes(fit)
unscaled <- fit$stdev.unscaled[, 2]
save(data.frame(se = fit$sigma * unscaled, moderated_se = sqrt(moderated$s2.post) * unscaled, df = moderated$df.total), "moderation")
save(topTable(moderated, 2, Inf), "limma")
save(topTreat(treat(fit, lfc = log2(1.1)), 2, n = Inf), "limma_treat")

level <- 2^rnorm(600, 4, 4)
change <- rnorm(600, 0, 1.2) * (runif(600) < 0.25)
mu <- level * 2^outer(change, c(-0.5, 0.5)[condition])
counts <- matrix(rnbinom(length(mu), mu = mu, size = 1 / (0.05 + 1 / pmax(level, 1))), 600, dimnames = list(paste0("gene", 1:600)))
counts <- counts[rowSums(counts) > 0, ]
deseq <- function(counts) suppressMessages(DESeq(DESeqDataSetFromMatrix(counts, data.frame(condition), ~condition), quiet = TRUE))
fitted <- deseq(counts)
save(results(fitted), "deseq2")
save(results(nbinomLRT(fitted, reduced = ~1, quiet = TRUE)), "deseq2_lrt")
save(results(fitted, lfcThreshold = 0.2), "deseq2_threshold")
save(lfcShrink(fitted, coef = 2, type = "normal", quiet = TRUE), "deseq2_shrunk")
save(lfcShrink(deseq(counts[rowMeans(counts) > 10, ]), coef = 2, type = "normal", quiet = TRUE), "deseq2_shrunk_expressed")
quasi <- glmQLFit(estimateDisp(calcNormFactors(DGEList(counts)), design), design)
save(topTags(glmQLFTest(quasi), Inf), "edger")
save(topTags(glmTreat(quasi, lfc = log2(1.2)), Inf), "edger_treat")
