# Regenerates the studies in assets/examples from Debian's r-bioc-qvalue, -multtest, -all, -limma and -annotate.
# From the project's root: Rscript scripts/examples.R
suppressMessages({library(qvalue); library(multtest); library(ALL); library(limma); library(annotate)})

data(hedenfalk)
write.csv(data.frame(gene = paste("Gene", seq_along(hedenfalk$p)), pvalue = sprintf("%.17g", hedenfalk$p)),
          "assets/examples/hedenfalk.csv", row.names = FALSE, quote = FALSE)

data(golub)
tests <- apply(golub, 1, function(gene) t.test(gene[golub.cl == 1], gene[golub.cl == 0]))
write.csv(
  data.frame(
    gene = trimws(golub.gnames[, 2]),
    probe = golub.gnames[, 3],
    difference = signif(sapply(tests, function(test) -diff(unname(test$estimate))), 6),
    t = signif(sapply(tests, function(test) unname(test$statistic)), 6),
    pvalue = signif(sapply(tests, function(test) test$p.value), 8)
  ),
  "assets/examples/golub.csv", row.names = FALSE)

data(ALL)
data(hgu95Asym)
kinds <- c("NEG", "BCR/ABL", "ALL1/AF4", "E2A/PBX1")
b_cells <- ALL[, startsWith(as.character(ALL$BT), "B") & ALL$mol.biol %in% kinds]
fit <- eBayes(lmFit(b_cells, model.matrix(~factor(b_cells$mol.biol, kinds))))
symbols <- unlist(mget(rownames(fit), hgu95Asym, ifnotfound = NA))
# The probe keeps the name distinct where several measure one gene.
table <- data.frame(gene = trimws(paste(ifelse(symbols %in% c(NA, "NA"), "", symbols), rownames(fit))), AveExpr = round(fit$Amean, 2))
for (i in 2:4) {
  table[[paste("logFC", kinds[i])]] <- signif(fit$coefficients[, i], 3)
  table[[paste("P.Value", kinds[i])]] <- signif(fit$p.value[, i], 4)
}
write.csv(table, gzfile("assets/examples/chiaretti.csv.gz"), row.names = FALSE, quote = FALSE)

# The opening example has one row per gene: its brightest probe, a choice that does not look at the groups.
brightest <- order(-rowMeans(exprs(ALL)))
kept <- sort(brightest[!duplicated(symbols[brightest]) & !symbols[brightest] %in% c(NA, "NA")])
two_kinds <- b_cells[kept, b_cells$mol.biol %in% c("NEG", "ALL1/AF4")]
fit <- eBayes(lmFit(two_kinds, model.matrix(~(two_kinds$mol.biol == "ALL1/AF4"))))
table <- data.frame(gene = symbols[kept], log2FC = signif(fit$coefficients[, 2], 3), AveExpr = round(fit$Amean, 2), P.Value = signif(fit$p.value[, 2], 4))
write.csv(table, gzfile("assets/examples/mll_leukaemia.csv.gz"), row.names = FALSE, quote = FALSE)
