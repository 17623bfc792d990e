"""What a column's name says that it holds. Tools differ only in the data here, never in code."""

import re
from enum import Enum, auto


class Kind(Enum):
    RAW_P = auto()
    MAYBE_P = auto()
    """Names such as Sig. or P_BOLT, which count only if no plainer name is there."""
    LOG_P = auto()
    ADJUSTED = auto()
    DECOY = auto()
    """Lies between 0 and 1, or is a p-value, but is not the test's."""
    OTHER = auto()


_P_VALUE = r"\b(raw|nom|adj)?p ?(val(ue)?s?|werte?|waarde|valor)\b|\bval(or|eur)( de)? p\b"
_P_ALONE = (
    r"^((raw|nom(inal)?|unadj\w*|uncorr\w*) )?p( (raw|nom(inal)?|unc|unadj\w*))?( \d{1,2}| [xy])?$|^(rawp|unadj)$"
)
_P_OF_STATISTIC = r"^(pr|p|prob) ?(t|z|f|chi ?sq\w*|chi)$|\bsig (2|two) (tailed|sided)$|\b(2|two) (tailed|sided) p$"
_MAYBE_P = r"\bp\b|(^|\b(asymp|exact) )sig\b|\bsig$|^significance|^prob(ability)?$|^pv$"

# A name often holds a contrast, such as Old_vs_Het or LN, so a qualifier counts only right beside the p.
_P = r"p( ?val(ue)?s?)?"
_LOG = r"(neg ?|minus ?|[mn] ?)?log( (10|2|e))?"
_LOG_P = rf"\b{_LOG} ?((raw|nom|adj\w*) )?({_P}|q( ?val(ue)?)?|fdr)\b|\b{_P} {_LOG}$|^lp$"
_NEGATED_LOG_FIRST = r"^\W*([-−–]|neg|minus)\W*log"
_NATURAL_LOG = r"\bln\s*\(|^\W*(neg_?)?ln_?p(val(ue)?)?$"
_NOT_ADJUSTED = r"\b(un ?|non ?|not |before |without )(adj\w*|corr\w*|fdr)"
_ADJUSTED = (
    r"\b(p?fdrs?|adjp\w*|p(val(ue)?)?adj\w*|q ?val(ue)?s?|bonf\w*|benjamini|holm|hochberg|sidak|fwer?|lfdr|lfsr)\b"
    r"|^(q|bh|by)$|^(neg |minus )?log (10 )?q$|false discovery"
)
_ADJUSTED_P = rf"\b(adj|adjust(ed|ment)?|corrected|korr\w*)\b|\b(corr|bh) {_P}\b|\b{_P} (corr|bh|by)$"
_OTHER_TEST = r"(het|hetero\w*|hwe|old( adjusted)?|na|cutoff|threshold|exp)"
_DECOY_P = rf"^{_OTHER_TEST} ?({_P}|q value.*)$|^{_P} {_OTHER_TEST}$|\blevene"
_DECOY = (
    r"\b(pct|percent\w*|\w*freq\w*|frq|[em]?af|info|rsq|r ?2|squared|ratio$|auc|power|se|sd|std ?err\w*)\b|^f [au]$"
)

IDENTIFIERS = (
    r"^(test|target|marker) ?(id|name)$",
    r"^(rs ?id|snp( id)?)$",
    r"^(protein( i ?ds?)?|accession|term|pathway|variant( id)?)$",
    r"^id$",
    r"^(gene?|names|(gene |hgnc )?symbol|gene name)$",
    r"^(genes|gene ?id|name|feature( id)?|probe\w*( id)?|metabolite|outcome)$",
    r"^index level 0$",
)
SIGNED_EFFECTS = (
    r"\blog ?(2|10)? ?(fc|fold ?changes?|ratio)\b|\b(lfc|l 2 fc)$",
    r"^(beta|b|effect|effect size|estimate|coef\w*|slope|nes)$|\bdifference\b|^(mean )?diff$",
    r"^(or|odds ratio|hr|hazard ratio|fc|fold ?change)$",
    r"^(z|t)( ?(stat\w*|scores?|val\w*))?$|^(r|rho|cor|correlation)$",
)
RATIOS = SIGNED_EFFECTS[2]
GROUPS = r"^(cluster|group|contrast|label|test|comparison|cell ?type|tissue|condition)( id| name)?$"
STATISTICS = {
    "z": r"^z( ?(stat\w*|scores?|val\w*))?$",
    "t": r"^t( ?(stat\w*|scores?|val\w*))?$",
    "r": r"^(r|rho|p?cor|corr|correlations?|(pearson|spearman)( r| rho)?)$",
}
ANY_STATISTIC = r"^(test |wald )?(stat|statistic|scores?)$"
OTHER_NUMBERS = r"^(base mean|ave expr|log cpm|size)$"


def words(name: str) -> str:
    """Lower-case words, split at punctuation, digits and humps: "negLog10P" is "neg log 10 p"."""
    humped = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name[:200])
    return " ".join(re.findall(r"[a-z]+|[0-9]+|[^\W\d_a-z]+", humped.lower()))


def matches(pattern: str, name: str) -> bool:
    return bool(re.search(pattern, words(name)))


def kind_of(name: str) -> Kind:
    text = re.sub(_NOT_ADJUSTED, "unadj", words(name))

    def has(*patterns: str) -> bool:
        return any(re.search(pattern, text) for pattern in patterns)

    plainly_p = has(_P_VALUE, _P_ALONE, _P_OF_STATISTIC)
    if has(_DECOY_P) or (has(_DECOY) and not has(_P_VALUE)):
        return Kind.DECOY
    if has(_ADJUSTED) or (has(_ADJUSTED_P) and (plainly_p or has(_MAYBE_P))):
        return Kind.ADJUSTED
    if is_logarithm(name):
        return Kind.LOG_P
    if plainly_p:
        return Kind.RAW_P
    return Kind.MAYBE_P if has(_MAYBE_P) else Kind.OTHER


def is_logarithm(name: str) -> bool:
    """Whether a name says that its column is the logarithm of a p-value, raw or adjusted."""
    if matches(_LOG_P, name):
        return True
    marked = re.search(f"{_NEGATED_LOG_FIRST}|{_NATURAL_LOG}", name, re.IGNORECASE)
    return bool(marked) and any(matches(pattern, name) for pattern in (_P_VALUE, _ADJUSTED, r"(\b|ln)p\b"))


def has_other_base(name: str) -> bool:
    return bool(re.search(_NATURAL_LOG, name, re.IGNORECASE)) or matches(rf"\blog (2|e) {_P}\b", name)


def names_a_test(name: str) -> bool:
    """Whether a cell could be the header of p-values or statistics, rather than part of a title."""
    named = kind_of(name) not in (Kind.OTHER, Kind.DECOY)
    return len(name) < 120 and (named or any(matches(pattern, name) for pattern in STATISTICS.values()))


def names_numbers(name: str) -> bool:
    return kind_of(name) is not Kind.OTHER or any(
        matches(p, name) for p in (*SIGNED_EFFECTS, ANY_STATISTIC, OTHER_NUMBERS)
    )


def names_identifiers(name: str) -> bool:
    return any(matches(pattern, name) for pattern in IDENTIFIERS)
