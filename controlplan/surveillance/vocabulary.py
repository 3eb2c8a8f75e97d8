"""What a column's name says that it holds, in English, Spanish, Portuguese and French."""

from __future__ import annotations

import re
from functools import lru_cache

from controlplan.tables import Cell, fold


class Words:
    """A set of words, without accents, any of which may stand in a column's name."""

    def __init__(self, words: str) -> None:
        self.words = frozenset(words.split())

    def within(self, name: str) -> bool:
        """Whether one of the name's words is in the set. `weekStart` and `weekstart` have two."""
        return not self.words.isdisjoint(_words_in(name))

    def make_up(self, name: str) -> bool:
        """Whether the name has words, and all of them are in the set."""
        words = [part for word in fold(name).split() for part in _parted(word)]
        return bool(words) and self.words.issuperset(words)


DATE = Words("date dates fecha fec data dt day dia onset time period periodo pe jour periode")
PERIOD = Words("period periodo pe periode")
DAY = Words("day dia dy dd daily diario diarios jour")
DAY_OF_YEAR = Words("doy yday jday julian juliano")
HOUR = Words("hour hr hora time heure")
WEEK = Words(
    "week weeks wk epiweek isoweek yearweek ew semana semanas sem se semepi semaine semaines sepi "
    "wkno"
)
MONTH = Words("month mes mo yearmonth mois meses")
YEAR = Words("year yr yyyy ano anio anno epiyear isoyear annee")
ISO = Words("iso isoweek")
EPI = Words(
    "epi epiweek epidem epidemiological epidemiologica ew se semepi mmwr cdc epidemiologico "
    "epidemiologicas epidemiologique sepi"
)
START = Words("start starting begin beginning commencing from inicio inicial ini desde debut")
END = Words("end ending ended to fin fim final termino hasta ate cierre")
ONSET = Words("onset sin sintomas symptoms symptomes")
OTHER_DATE = Words(
    "birth dob nacimiento nascimento nasc nto updated update version versao exported extraction "
    "extracao actualizacion atualizacao naissance"
)
PUBLISHED = Words(
    "updated update version exported extracted printed generated published accessed downloaded "
    "actualizado actualizados actualizacion atualizado atualizados atualizacao disponibilizados "
    "generado gerado emitido impreso publicado consultado acesso copyright source fuente fonte "
    "census censo population poblacion populacao extrait imprime publie"
)

CASES = Words("cases casos cas")
PLAIN_COUNT = Words(
    "cases casos count counts n no num nro number numero of de conteo cantidad quantidade qtd new "
    "nuevos novos weekly daily semanales semanais diarios cas nombre nb nbre nouveaux"
)
COUNT = Words(
    "cases casos count counts confirmed confirmados suspected sospechosos suspeitos probable "
    "probables provaveis notified reported notificados notifications notificaciones notificacoes "
    "total frequency frecuencia frequencia cas confirmes suspects notifies casecount"
)
OF_PEOPLE = Words(
    "cases casos deaths death muertes muertos fallecidos defunciones obitos mortes cas deces"
)
VALUE = Words("value valor obs valeur")
INDICATOR = Words(
    "data dx element indicator indicador variable parameter parametro metric datos dados donnees "
    "indicateur"
)
NEW = Words("new nuevos novos weekly daily semanales semanais diarios nouveaux")
CUMULATIVE = Words(
    "cumulative cumulated cum cumul cumsum accumulated accum acumulado acumulados acumulada "
    "acumuladas acum running ytd cumule cumules cumulatif cumulatifs"
)
TEMPERATURE = Words(
    "temperature temperatura temp t2m tas tavg tmean tmed tmedia tmax tmin celsius kelvin"
)
RAIN = Words(
    "rain rainfall precip precipitation precipitacion precipitacao prcp prec ppt prectot "
    "prectotcorr lluvia lluvias chuva chuvas pluviosidade pluie pluies precipitations "
    "pluviometrie pluviometria rainsum"
)
MEAN = Words("mean average avg med media medio promedio tavg tmean tmed tmedia moyenne moy")
LOWEST = Words("min minimum minima tmin")
HIGHEST = Words("max maximum maxima tmax")
MEASURE = Words(
    "deaths death muertes muertos fallecidos defunciones obitos mortes population pop poblacion "
    "populacao habitantes rate tasa taxa 100k 100000 000 1000 million "
    "percent pct porcentaje est estimated estimados nowcast min max mean average lat latitude lon "
    "longitude humidity humedad umidade umid rh ndvi wind ovitrap "
    "deces taux hum humid humidite umidity pressure presion pressao viento vento vent altitude "
    "elevation evi breteau ovitrampa " + " ".join(TEMPERATURE.words | RAIN.words)
)
CODE = Words("id code codigo cod geocode index unnamed")

PLACE = Words(
    "region regiao state estado uf department departamento depto dpto province provincia "
    "municipality municipio municip mun mn city ciudad cidade town county district distrito "
    "canton comuna country pais place lugar location localidad localidade barrio bairro "
    "neighbourhood neighborhood area zone zona territory territorio entidad parish island drs gve "
    "rs orgunit organisation organization ou departement commune ville pays prefecture quartier "
    "arrondissement"
)
_PLACE_QUALIFIERS = Words(
    "de of res residence residencia notificacao notificacion ocurrencia o r n ibge dane fips sg not"
)
STATION = Words("station estacion estacao site lat latitude lon longitude")
STRATUM = Words("sex sexo gender genero age edad idade etaria etario agegroup combo sexe")
PERSON = Words("patient paciente case caso id record registro")
DISEASE = Words(
    "disease enfermedad doenca agravo evento eve event virus pathogen diagnosis maladie"
)
STATUS = Words(
    "status classification clasificacion classificacao classi result resultado estatus statut"
)
NOT_A_CASE = Words("no non not nao descartado discarded negative negativo mortalidad muerte obito")
SEASON = Words("season temporada saison")
DISEASE_NAME = Words("zika zikv dengue denv chikungunya chikv malaria paludisme")

# Words that say nothing alone, but are joined to those that do.
_JOINERS = Words(
    "name description unit level last sum category option attribute report notification group "
    "relative air dew point timezone"
)
_KNOWN = frozenset().union(*(each.words for each in vars().values() if isinstance(each, Words)))
_PARTS = {word for word in _KNOWN if len(word) > 2} | {"of", "de", "id", "dt", "rh"}
_AFFIX = re.compile(r"(.*?)(cases|casos|fecha|temperatur[ea]|rainfall|(?:week|wk|year|yr)$)(.*)")
_SO_FAR = re.compile(r"\w (to date|so far|(hasta|a) la fecha|ate (a data|o momento)|a ce jour)\b")
_UNKNOWN = re.compile(
    r"\b(branco|ign|ignorad[oa]s?|unknown|unk|unspecified|not (stated|known|specified)|blank"
    r"|desconocid[oa]s?|desconhecid[oa]s?|nao informad[oa]|no especificad[oa]"
    r"|inconnue?s?|non (precisee?|renseignee?)|not (recorded|reported|given)|undated"
    r"|(sin|sem|sans|no|missing) (semana|semaine|fecha|data|week|date|mes|month|informacion"
    r"|informacao))\b"
)
# Columns of the national notification forms, SINAN's in Brazil and SIVIGILA's in Colombia.
_CASE_FORMS = frozenset(("dt notific", "dt sin pri", "nu notific", "fec not", "ini sin"))


@lru_cache(maxsize=1 << 14)
def _words_in(name: str) -> frozenset[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[a-zA-Z])(?=\d)", " ", name)
    spaced = re.sub(r"\b(\w)\.(?=\w\b)", r"\1", spaced)  # S.E.
    words = f"{fold(name)} {fold(spaced)}".split()
    words += ["cumulative"] * bool(_SO_FAR.search(fold(name)))
    return frozenset(part for word in words for part in _parted(word))


def _parted(word: str) -> tuple[str, ...]:
    """`weekofyear` as the fewest known words that spell it; any other word as it is."""
    if word in _KNOWN or len(word) > 40:
        return (word,)
    spelt: dict[int, tuple[str, ...]] = {0: ()}
    for end in range(2, len(word) + 1):
        ways = [(*parts, word[at:end]) for at, parts in spelt.items() if word[at:end] in _PARTS]
        if ways:
            spelt[end] = min(ways, key=len)
    if len(word) in spelt:
        return spelt[len(word)]
    affixed = _AFFIX.fullmatch(word)
    return tuple(filter(None, affixed.groups())) if affixed else (word,)


def is_place_code(name: str) -> bool:
    """Whether numbers so headed are codes of places: `cod_mun` is, and `Mexico City` is not."""
    only_place = all(PLACE.within(w) or _PLACE_QUALIFIERS.within(w) for w in fold(name).split())
    return PLACE.within(name) and (only_place or CODE.within(name))


def is_unknown(cell: Cell) -> bool:
    """Whether the cell stands for cases whose time is not known, like `Em Branco/ign`."""
    return isinstance(cell, str) and len(cell) < 40 and _UNKNOWN.search(fold(cell)) is not None


def is_case_form(name: str) -> bool:
    """Whether only a list of notified cases has a column of this name."""
    return fold(name) in _CASE_FORMS
