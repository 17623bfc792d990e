fdr-explorer run study.csv --column pvalue --scale p --identifier gene --effect logFC --group tissue --method holm --pi0 jiang --threshold 0.05 --odds 1.0 --bins 5 -o study_fdr.csv
