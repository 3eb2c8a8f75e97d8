"""What a column's name says that it holds, in English, Spanish and Portuguese."""

from __future__ import annotations

import re

from controlplan.tables import fold


class Words:
    """A set of words, without accents, any of which may stand in a column's name."""

    def __init__(self, words: str) -> None:
        self._words = frozenset(words.split())

    def within(self, name: str) -> bool:
        """Whether one of the name's words is in the set. `weekStart` has two words."""
        split = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[a-zA-Z])(?=\d)", " ", name)
        return not self._words.isdisjoint(f"{fold(name)} {fold(split)}".split())

    def make_up(self, name: str) -> bool:
        """Whether the name has words, and all of them are in the set."""
        words = fold(name).split()
        return bool(words) and self._words.issuperset(words)


DATE = Words("date dates fecha fec data dt day dia onset time period periodo")
DAY = Words("day dia daily diario diarios")
WEEK = Words("week weeks wk epiweek isoweek yearweek ew semana semanas sem se semepi")
MONTH = Words("month mes yearmonth")
YEAR = Words("year yr ano anio anno epiyear isoyear")
ISO = Words("iso isoweek")
START = Words("start starting begin beginning commencing from inicio inicial ini desde")
END = Words("end ending ended to fin fim final termino hasta ate cierre")
OTHER_DATE = Words(
    "birth dob nacimiento nascimento nasc nto updated update version versao exported extraction "
    "extracao actualizacion atualizacao"
)

CASES = Words("cases casos")
PLAIN_COUNT = Words(
    "cases casos count counts n no num nro number numero of de conteo cantidad quantidade qtd "
    "new nuevos novos weekly daily semanales semanais diarios"
)
COUNT = Words(
    "cases casos count counts confirmed confirmados suspected sospechosos suspeitos probable "
    "probables provaveis notified reported notificados notifications notificaciones notificacoes "
    "total frequency frecuencia frequencia"
)
NEW = Words("new nuevos novos weekly daily semanales semanais diarios")
CUMULATIVE = Words(
    "cumulative cumulated cum cumul cumsum accumulated accum acumulado acumulados acumulada "
    "acumuladas acum running ytd"
)
MEASURE = Words(
    "deaths death muertes muertos fallecidos defunciones obitos mortes population pop poblacion "
    "populacao habitantes rate tasa taxa 100k 100000 000 1000 million "
    "percent pct porcentaje est estimated estimados min max mean average lat latitude lon "
    "longitude temperature temp temperatura rain rainfall lluvia chuva"
)
CODE = Words("id code codigo cod geocode index unnamed")

PLACE = Words(
    "region regiao state estado uf department departamento depto dpto province provincia "
    "municipality municipio mun city ciudad cidade town county district distrito canton comuna "
    "country pais place lugar location localidad localidade barrio bairro neighbourhood "
    "neighborhood area zone zona territory territorio entidad parish island drs gve rs"
)
_PLACE_QUALIFIERS = Words(
    "de of res residence residencia notificacao notificacion ocurrencia o r n ibge dane fips"
)
STRATUM = Words("sex sexo gender genero age edad idade etaria etario agegroup")
PERSON = Words("patient paciente case caso id record registro")
DISEASE = Words("disease enfermedad doenca agravo evento eve event virus pathogen diagnosis")
STATUS = Words("status classification clasificacion classificacao classi result resultado")
DISEASE_NAME = Words("zika zikv dengue denv chikungunya chikv malaria")


def is_place_code(name: str) -> bool:
    """Whether numbers so headed are codes of places: `cod_mun` is, and `Mexico City` is not."""
    only_place = all(PLACE.within(w) or _PLACE_QUALIFIERS.within(w) for w in fold(name).split())
    return PLACE.within(name) and (only_place or CODE.within(name))
