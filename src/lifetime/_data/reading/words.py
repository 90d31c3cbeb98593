"""The words that people use for columns and for the state of a unit."""

import re
import unicodedata

from ..._kernels.reading import cells


def _set(words: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in words.split())


TRUE = _set("1 true t yes y wahr vrai verdadero ja oui si")
FALSE = _set("0 false no n falsch faux falso nein non")
FAILURE = _set("""
    f fail fails failed failure event dead died death broken broke cracked fractured breakdown
    uncensored not_censored exact observed ausfall ausgefallen defekt defaillance panne falla fallo
""")
SURVIVOR = _set("""
    s c rc sus susp suspend suspended suspension cens censor censored right_censored survived
    survivor surviving survival alive running still_running working still_working operating
    in_service ok pass passed intact unfailed not_failed no_failure withdrawn removed runout
    run_out zensiert intakt censure suspendu censurado suspendido
""")
CODES = TRUE | FALSE | FAILURE | SURVIVOR
MISSING = _set("na n/a #n/a nan null none * - . \u2013 \u2014") | {""}
TOTALS = _set("""
    total totals subtotal grand_total sum mean average avg median std stdev std_dev summe gesamt
    mittelwert somme moyenne
""")

_UNITS = _set("""
    hours hour hrs hr minutes minute mins seconds secs days day weeks week months month years year
    cycles cycle kcycles kilocycles revolutions revs miles mileage km kilometers kilometres
    operations actuations stunden zyklen lastwechsel tage heures jours horas dias ciclos
""")
_SYMBOLS = _set("""
    h s d y m k min sec ms wk wks mo yr yrs mi in of thousand thousands million millions hundreds
""")
_TIMES = _UNITS | _set("""
    time times life lives lifetime lifetimes lifespan ttf tbf duration age t futime runtime exit
    distance odometer zeit lebensdauer laufzeit ausfallzeit temps duree tiempo tempo
""")
_SCALE = _TIMES | _SYMBOLS
_BOUND = _SCALE | _set("interval bound limit endpoint at state inspection")
_NUMBER = _set("number num no nr n count qty quantity of units")
_FLAG = _set("is has flag indicator ind code unit")

_EITHER = FAILURE | SURVIVOR | _set("or state status")

# A name has a role if it holds one of the first words, and none but these and the second.
_NAMES = {
    "entry": (
        _set("entry enter entered truncation truncated trunc"),
        _SCALE | _set("at left late delayed"),
    ),
    "low": (
        _set("start begin low lower left from lo lb l last tstart time1"),
        _BOUND | _set("inspected good ok seen end"),
    ),
    "high": (_set("end stop high upper right to hi ub tstop time2"), _BOUND),
    "time": (
        _TIMES,
        _SYMBOLS
        | _set("""
            to at on or until failure failures fail failed event survival test operating running
            run service breakdown fatigue observed elapsed number no n between follow up followup
            total count de vie first accumulated
        """),
    ),
    "removals": (
        _set("removals removal removed withdrawn withdrawals withdrawal r ri scheme"),
        _NUMBER | _set("i survivors censoring progressive"),
    ),
    "failed": (
        _set("failed failure fail event status dead death died delta observed broken ausfall"),
        _FLAG | _set("f s or type"),
    ),
    "censored": (
        _set("censored suspended suspension survived survivor alive runout zensiert"),
        _FLAG | _set("right status"),
    ),
    # A status whose name does not say what 1 means.
    "status": (
        _set("censor censoring cens state outcome result zustand statut etat estado fs"),
        _FLAG | _set("status f s or test type"),
    ),
    # Tallies: the failures, and the survivors, at each time.
    "failures": (_set("failures failed events event deaths"), _NUMBER),
    "survivors": (_set("suspensions survivors suspended censored censor"), _NUMBER),
    "counts": (
        _set("count counts qty quantity frequency freq number num n units anzahl cantidad"),
        _set("of no in state items parts specimens samples"),
    ),
}
# These give way to any other name for the same role.
WEAK = _set("""
    age t year month week day distance r l n number num units frequency freq state result outcome
    observed delta
""")

# Columns that label a unit or its conditions, however few values they take.
_LABELS = _set("""
    id unit serial sn index item specimen sample part subject patient row obs run batch lot group
    arm treatment trt sex gender supplier vendor manufacturer operator machine line site plant
    location position model design material product version colour color rig station chamber
    shift name label date temperature temp celsius voltage volts kv stress load pressure humidity
    speed level dose note notes comment comments remark remarks description
""")
_LABEL_ENDS = _set("no nr number num type code c f k v deg degc mpa psi")
CENSORING_STEMS = re.compile(r"\b(un)?cens|suspen|surviv|remov|withdr|truncat")
STATUS_STEMS = re.compile(
    CENSORING_STEMS.pattern + r"|fail|status|\bevent|dead|death|alive|\bat risk|^remaining$"
    r"|\b(units|number|no|n|qty) (remaining|left|on test|tested|inspected)$"
)
INSPECTION_STEMS = re.compile(r"\b(inspection|inspected|read ?out)\b")
_SERIAL = re.compile(r"(failure|event)[ _]?(#|no|nr|num|number|id|index|order|rank)\.?")
COUNT_STEMS = re.compile(
    r"\b(counts?|cnt|qty|quantit\w+|(number|no|num) of|how many|multiplicity|repeats)\b"
    r"|^(n|nb|num) \w|^(wts?|weights|items|parts|pieces|pcs|samples|specimens|devices)$"
)
_BRACKETS = re.compile(r"[(\[{][^()\[\]{}]*[)\]}]")
_MAX_NAME = 200


def fold(text: str) -> str:
    """Return a text without case, accents or uneven spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(text.casefold().split())


def is_number(text: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return cells.is_number(text.encode(errors="replace"))


def status_key(text: str) -> str:
    """Return the one spelling of a status value: 'Run-out.' is 'run out', and 1.0 is '1'."""
    key = fold(text)
    if whole := re.fullmatch(r"(-?\d+)(?:[.,]0*)?(?:e\+?0+)?", key):
        return whole[1]
    return re.sub(r"(?<=[a-z])[-_](?=[a-z])|(?<=[a-z])\.$", " ", key).strip()


def split_name(name: str) -> tuple[list[str], str]:
    """Return the words of a column's name, and what it says in brackets."""
    name = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:_MAX_NAME]))
    return re.findall(r"[^\W_]+", _BRACKETS.sub(" ", name)), " ".join(_BRACKETS.findall(name))


def plain_name(name: str) -> str:
    """Return the words of a column's name as one text."""
    return " ".join(split_name(name)[0])


def role_of(name: str) -> str | None:
    """Return the role that a column's name suggests."""
    if is_serial(name):
        return None
    words = set(split_name(name)[0])
    if "end" in words and words & {"right", "upper", "high"}:
        words.remove("end")
    if words & FAILURE and words & SURVIVOR and words <= _EITHER:  # F/S
        return "status"
    for role, (core, others) in _NAMES.items():
        if words & core and words <= core | others:
            return role
    return None


def is_serial(name: str) -> bool:
    """Whether a name is like 'Failure no.', which numbers the failures."""
    return bool(_SERIAL.fullmatch(fold(name[:_MAX_NAME])))


def is_life(name: str) -> bool:
    """Whether a name says that its times are those at which units failed."""
    words = set(split_name(name)[0])
    return bool(words & _TIMES and words & _set("failure fail life lifetime ttf"))


def is_either_time(name: str) -> bool:
    """Whether a name is like 'Time to failure or suspension'."""
    words = set(split_name(name)[0])
    left = SURVIVOR | _set("censoring removal")
    return is_life(name) and bool(words & left) and words <= left | _SCALE | _EITHER | {"to", "at"}


def is_label(name: str) -> bool:
    """Whether a name is that of an identifier, a condition or a note."""
    # The last word decides: "Oven temperature" is one, and "Unit running" is not.
    nouns = [word for word in split_name(name)[0] if word not in _LABEL_ENDS]
    return bool(nouns) and nouns[-1] in _LABELS


def is_unit(text: str) -> bool:
    """Whether a cell could stand in a row of units."""
    words = split_name(text)[0]
    return not is_number(text) and (_UNITS | _SYMBOLS | _set("pcs c kv v")).issuperset(words)
