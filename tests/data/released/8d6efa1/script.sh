fdr-explorer run transcripts.csv --column pvalue --scale p --identifier transcript --effect log2FoldChange --aggregate gene_id --method bh --pi0 1.0 --threshold 0.05 --odds 1.0 -o transcripts_fdr.csv
