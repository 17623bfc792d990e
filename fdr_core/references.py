"""The literature behind each method."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reference:
    authors: tuple[str, ...]
    """Each as "Surname, Initials"."""
    year: int
    title: str
    journal: str
    volume: str
    pages: str
    doi: str | None

    @property
    def surnames(self) -> list[str]:
        return [author.partition(",")[0] for author in self.authors]

    @property
    def short(self) -> str:
        names = self.surnames
        return f"{' and '.join(names) if len(names) < 3 else names[0] + ' et al.'} {self.year}"


def _paper(
    authors: str, year: int, title: str, journal: str, volume: str, pages: str, doi: str | None = None
) -> Reference:
    return Reference(tuple(authors.split("; ")), year, title, journal, volume, pages, doi)


_ANNALS = "The Annals of Statistics"
_JASA = "Journal of the American Statistical Association"
_JRSSB = "Journal of the Royal Statistical Society, Series B"

# fmt: off
AUBERT = _paper(
    "Aubert, J.; Bar-Hen, A.; Daudin, J.-J.; Robin, S.", 2004,
    "Determination of the differentially expressed genes in microarray experiments using local FDR",
    "BMC Bioinformatics", "5", "125")
BENJAMINI_BOGOMOLOV = _paper(
    "Benjamini, Y.; Bogomolov, M.", 2014,
    "Selective inference on multiple families of hypotheses",
    _JRSSB, "76", "297-318", "10.1111/rssb.12028")
BENJAMINI_HELLER = _paper(
    "Benjamini, Y.; Heller, R.", 2008,
    "Screening for partial conjunction hypotheses",
    "Biometrics", "64", "1215-1222", "10.1111/j.1541-0420.2007.00984.x")
BENJAMINI_HOCHBERG = _paper(
    "Benjamini, Y.; Hochberg, Y.", 1995,
    "Controlling the false discovery rate: a practical and powerful approach to multiple testing",
    _JRSSB, "57", "289-300", "10.1111/j.2517-6161.1995.tb02031.x")
BENJAMINI_KRIEGER_YEKUTIELI = _paper(
    "Benjamini, Y.; Krieger, A. M.; Yekutieli, D.", 2006,
    "Adaptive linear step-up procedures that control the false discovery rate",
    "Biometrika", "93", "491-507", "10.1093/biomet/93.3.491")
BENJAMINI_YEKUTIELI = _paper(
    "Benjamini, Y.; Yekutieli, D.", 2001,
    "The control of the false discovery rate in multiple testing under dependency",
    _ANNALS, "29", "1165-1188", "10.1214/aos/1013699998")
BENJAMINI_YEKUTIELI_INTERVALS = _paper(
    "Benjamini, Y.; Yekutieli, D.", 2005,
    "False discovery rate-adjusted multiple confidence intervals for selected parameters",
    _JASA, "100", "71-81", "10.1198/016214504000001907")
BONFERRONI = _paper(
    "Bonferroni, C.", 1936,
    "Teoria statistica delle classi e calcolo delle probabilità",
    "Pubblicazioni del R. Istituto Superiore di Scienze Economiche e Commerciali di Firenze", "8", "3-62")
DALMASSO = _paper(
    "Dalmasso, C.; Broët, P.; Moreau, T.", 2005,
    "A simple procedure for estimating the false discovery rate",
    "Bioinformatics", "21", "660-668", "10.1093/bioinformatics/bti063")
EFRON = _paper(
    "Efron, B.", 2004,
    "Large-scale simultaneous hypothesis testing: the choice of a null hypothesis",
    _JASA, "99", "96-104", "10.1198/016214504000000089")
GENOVESE = _paper(
    "Genovese, C. R.; Roeder, K.; Wasserman, L.", 2006,
    "False discovery control with p-value weighting",
    "Biometrika", "93", "509-524", "10.1093/biomet/93.3.509")
GOEMAN = _paper(
    "Goeman, J. J.; Meijer, R. J.; Krebs, T. J. P.; Solari, A.", 2019,
    "Simultaneous control of all false discovery proportions in large-scale multiple hypothesis testing",
    "Biometrika", "106", "841-856", "10.1093/biomet/asz041")
GUAN = _paper(
    "Guan, Z.; Wu, B.; Zhao, H.", 2008,
    "Nonparametric estimator of false discovery rate based on Bernstein polynomials",
    "Statistica Sinica", "18", "905-923")
HOCHBERG = _paper(
    "Hochberg, Y.", 1988,
    "A sharper Bonferroni procedure for multiple tests of significance",
    "Biometrika", "75", "800-802", "10.1093/biomet/75.4.800")
HOLM = _paper(
    "Holm, S.", 1979,
    "A simple sequentially rejective multiple test procedure",
    "Scandinavian Journal of Statistics", "6", "65-70")
HOMMEL = _paper(
    "Hommel, G.", 1988,
    "A stagewise rejective multiple test procedure based on a modified Bonferroni test",
    "Biometrika", "75", "383-386", "10.1093/biomet/75.2.383")
IGNATIADIS = _paper(
    "Ignatiadis, N.; Klaus, B.; Zaugg, J. B.; Huber, W.", 2016,
    "Data-driven hypothesis weighting increases detection power in genome-scale multiple testing",
    "Nature Methods", "13", "577-580", "10.1038/nmeth.3885")
IGNATIADIS_HUBER = _paper(
    "Ignatiadis, N.; Huber, W.", 2021,
    "Covariate powered cross-weighted multiple testing",
    _JRSSB, "83", "720-751", "10.1111/rssb.12411")
JIANG_DOERGE = _paper(
    "Jiang, H.; Doerge, R. W.", 2008,
    "Estimating the proportion of true null hypotheses for multiple comparisons",
    "Cancer Informatics", "6", "25-32", "10.1177/117693510800600001")
KIEFER_WOLFOWITZ = _paper(
    "Kiefer, J.; Wolfowitz, J.", 1956,
    "Consistency of the maximum likelihood estimator in the presence of infinitely many incidental parameters",
    "The Annals of Mathematical Statistics", "27", "887-906", "10.1214/aoms/1177728066")
LIAO = _paper(
    "Liao, J. G.; Lin, Y.; Selvanayagam, Z. E.; Shih, W. J.", 2004,
    "A mixture model for estimating the local false discovery rate in DNA microarray analysis",
    "Bioinformatics", "20", "2694-2701", "10.1093/bioinformatics/bth310")
MCCARTHY_SMYTH = _paper(
    "McCarthy, D. J.; Smyth, G. K.", 2009,
    "Testing significance relative to a fold-change threshold is a TREAT",
    "Bioinformatics", "25", "765-771", "10.1093/bioinformatics/btp053")
MCLACHLAN = _paper(
    "McLachlan, G. J.; Bean, R. W.; Ben-Tovim Jones, L.", 2006,
    "A simple implementation of a normal mixture approach to differential gene expression in multiclass "
    "microarrays",
    "Bioinformatics", "22", "1608-1615")
MEINSHAUSEN_RICE = _paper(
    "Meinshausen, N.; Rice, J.", 2006,
    "Estimating the proportion of false null hypotheses among a large number of independently tested "
    "hypotheses",
    _ANNALS, "34", "373-393", "10.1214/009053605000000741")
MURRAY_BLUME = _paper(
    "Murray, M. H.; Blume, J. D.", 2021,
    "FDRestimation: flexible false discovery rate computation in R",
    "F1000Research", "10", "441", "10.12688/f1000research.52999.2")
NETTLETON = _paper(
    "Nettleton, D.; Hwang, J. T. G.; Caldo, R. A.; Wise, R. P.", 2006,
    "Estimating the number of true null hypotheses from a histogram of p values",
    "Journal of Agricultural, Biological, and Environmental Statistics", "11", "337-356")
PHIPSON_SMYTH = _paper(
    "Phipson, B.; Smyth, G. K.", 2010,
    "Permutation p-values should never be zero: calculating exact p-values when permutations are randomly drawn",
    "Statistical Applications in Genetics and Molecular Biology", "9", "39", "10.2202/1544-6115.1585")
POUNDS_CHENG = _paper(
    "Pounds, S.; Cheng, C.", 2006,
    "Robust estimation of the false discovery rate",
    "Bioinformatics", "22", "1979-1987")
POUNDS_MORRIS = _paper(
    "Pounds, S.; Morris, S. W.", 2003,
    "Estimating the occurrence of false positives and false negatives in microarray studies by "
    "approximating and partitioning the empirical distribution of p-values",
    "Bioinformatics", "19", "1236-1242", "10.1093/bioinformatics/btg148")
ROBIN = _paper(
    "Robin, S.; Bar-Hen, A.; Daudin, J.-J.; Pierre, L.", 2007,
    "A semi-parametric approach for mixture models: application to local false discovery rate estimation",
    "Computational Statistics and Data Analysis", "51", "5483-5493")
SCHEID_SPANG = _paper(
    "Scheid, S.; Spang, R.", 2004,
    "A stochastic downhill search algorithm for estimating the local false discovery rate",
    "IEEE/ACM Transactions on Computational Biology and Bioinformatics", "1", "98-108")
SIDAK = _paper(
    "Šidák, Z.", 1967,
    "Rectangular confidence regions for the means of multivariate normal distributions",
    _JASA, "62", "626-633", "10.1080/01621459.1967.10482935")
SMYTH = _paper(
    "Smyth, G. K.", 2004,
    "Linear models and empirical Bayes methods for assessing differential expression in microarray experiments",
    "Statistical Applications in Genetics and Molecular Biology", "3", "Article 3", "10.2202/1544-6115.1027")
SIMES = _paper(
    "Simes, R. J.", 1986,
    "An improved Bonferroni procedure for multiple tests of significance",
    "Biometrika", "73", "751-754", "10.1093/biomet/73.3.751")
STEPHENS = _paper(
    "Stephens, M.", 2017,
    "False discovery rates: a new deal",
    "Biostatistics", "18", "275-294", "10.1093/biostatistics/kxw041")
STOREY = _paper(
    "Storey, J. D.", 2002,
    "A direct approach to false discovery rates",
    _JRSSB, "64", "479-498", "10.1111/1467-9868.00346")
STOREY_TAYLOR_SIEGMUND = _paper(
    "Storey, J. D.; Taylor, J. E.; Siegmund, D.", 2004,
    "Strong control, conservative point estimation and simultaneous conservative consistency of false "
    "discovery rates: a unified approach",
    _JRSSB, "66", "187-205", "10.1111/j.1467-9868.2004.00439.x")
STOREY_TIBSHIRANI = _paper(
    "Storey, J. D.; Tibshirani, R.", 2003,
    "Statistical significance for genomewide studies",
    "Proceedings of the National Academy of Sciences", "100", "9440-9445", "10.1073/pnas.1530509100")
STRIMMER = _paper(
    "Strimmer, K.", 2008,
    "A unified approach to false discovery rate estimation",
    "BMC Bioinformatics", "9", "303", "10.1186/1471-2105-9-303")
WANG = _paper(
    "Wang, J.; Gui, L.; Su, W. J.; Sabatti, C.; Owen, A. B.", 2022,
    "Detecting multiple replicating signals using adaptive filtering procedures",
    "The Annals of Statistics", "50", "1890-1909", "10.1214/21-AOS2139")
# fmt: on
