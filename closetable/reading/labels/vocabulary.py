"""The words of official statistics. Entries are parted by commas; accents and case do not count.

A final * matches any ending. Words in scripts without spaces match anywhere in a label.
"""

# These only propose a role. Where a label holds words of several, the earliest here wins.
ROLE_WORDS = {
    "margin": """
        m e, margin, moe, se, s e, std, stderr, standard error, standard deviation,
        variance, ci, confidence, lcl, ucl, marge, erreur, ecart type, standardfehler,
        errore""",
    "note": """
        flag, flags, note, notes, footnote*, comment*, remark*, symbol, uom, unit,
        units, unnamed""",
    "derived": """
        qx input, log, ln, logit, mu, mux, μ, μx, force of mortality, annuity factor*, annuity due,
        annuity low, annuity high, commutation, logmx, logqx, lnmx, lnqx, cumulative probability
        of d*, cumulative mortality, cumulative hazard""",
    "expected": "expected death*, expected claim*, deaths expected, erwartete tote, deces attendus",
    "e": """
        expectancy, expectation, expectancies, lifexp, esperance, lebenserwartung,
        speranza, esperanza, esperanca, expectativa, levensverwachting, medellivslangd,
        middellevetid, forventet, elinajanodote, trwanie zycia, nadeje doziti,
        продолжительность, 平均余命, 预期寿命, 平均餘命, 기대여명""",
    "T": """
        lived above, total number of person years, total person years, totpylived, noch
        zu durchlebende, anos por vivir, tiempo por vivir""",
    "a": "average number of years lived, average years lived, promedio de anos vividos",
    "L": """
        person years, personyears, years lived, pylived, stationary population, annees
        vecues, population stationnaire, durchlebte, anni vissuti, anos vividos,
        poblacion estacionaria, 定常人口, 정지인구""",
    "p": """
        probability of surviv*, survival probabilit*, survival ratio, probsurv,
        probabilite de survie, uberlebenswahrscheinlichkeit*, di sopravvivenza,
        probabilidad de supervivencia, overlevingskans*, 生存率""",
    "q": """
        probability of dying, probability of death, probabilities of dying,
        probabilities of death, death prob*, mortality prob*, prob of dying,
        prob of death, prob death, probdeath, risk of death, risk of dying, quotient*, probabilite
        de deces, probabilite de mourir, sterbewahrscheinlichkeit*, probabilita di
        morte, probabilidad de muerte, probabilidad de morir, probabilidades de muerte,
        riesgo de muerte, probabilidade de morte, probabilidades de morte, quociente*,
        sterftekans*, dodsrisk*, dodssannsynlighet*, dodshyppighed*, dodssandsynlighed*,
        kuolemanvaara*, prawdopodobienstwo zgonu, pravdepodobnost umrti, вероятность
        смерти, вероятность умереть, 死亡確率, 死亡概率, 死亡機率, 사망확률""",
    "m": """
        death rate*, deathrate*, central rate*, central mortality, asdr, taux de
        mortalite, sterberate*, sterbeziffer*, tasso di mortalita, tassi di mortalita,
        tasa de mortalidad, tasas de mortalidad, taxa de mortalidade, sterftecijfer*,
        dodstal, коэффициент смертности, 中央死亡率""",
    # Actuaries mean q by these words, and demographers m.
    "rate": "mortality rate*, rate of mortality, rates of mortality, 死亡率",
    "initial": "initial exposure*, initial exposed, exposure initial, initial",
    "exposure": """
        exposure*, exposed, expo, at risk, etr, population, pop, exposition*,
        bevolkerung, bestand, esposti, popolazione, poblacion, expuestos, populacao,
        expostos, bevolking, befolkning*, risktid, medelfolkmangd, folkmangd, население,
        人口""",
    "l": """
        survivor*, surviving, survivorship, left alive, number alive, number living,
        number of lives, survivant*, uberlebende*, sopravviventi, supervivientes,
        sobrevivientes, sobreviventes, overlevende*, levenden, kvarlevande, elossa,
        dozywajacych, dozivajicich, доживающих, доживших, 生存数, 生存數, 尚存人数, 생존자*""",
    "deaths": """
        death, deaths, dying, died, numberdying, deces, gestorbene*, sterbefalle,
        todesfalle, decessi, morti, defunciones, muertes, obitos, mortes, overledenen,
        doda, dode, kuolleet, zgony, zmarlych, zemrelych, умерших, умирающих, 死亡数, 死亡數,
        死亡人数, 사망자*""",
    "lives": "lives, entrants",  # survivors, or an initial exposure
    "width": "width, span, agegrpspan, ageint, interval length, interval width, age length",
}
# These give a role only to a label that says little else.
BOUND_WORDS = "lower, upper, low, high, lo, hi"
BOUND_FILLER_WORDS = """
    limit*, bound*, interval, value, estimate, ci, death*, rate*, mortality,
    probability, life, expectancy"""
ANNUITY_WORDS = "annuity"
# These give no role, but let rates be guessed where the numbers climb like them.
RATE_HINT_WORDS = """
    rate, rates, mortalit*, mortalid*, prob*, risk*, sterb*, sterfte*, dod*, taux,
    tasa*, taxa*, tass*, wahrscheinlichkeit*, 率"""

# Over numbers that do not climb like death rates, these head their yearly fall.
IMPROVEMENT_WORDS = "improvement*, trend*, projection scale, reduction factor*, amelioration*"

# Which counts are sums of money.
AMOUNT_WORDS = """
    amount, amounts, amt, sum assured, sums assured, sum insured, montant*, capitaux,
    betrag*, importi, importe*, usd, gbp, eur"""
# The columns of a select table.
DURATION_WORDS = "duration, durations, dur, policy year, policy duration, duree, dauer, duracion"
SELECT_WORDS = f"{DURATION_WORDS}, select"
ULTIMATE_WORDS = "ultimate, ult"
ENTRY_AGE_WORDS = "issue, iss, entry, selection, select, eintritt*, entree, souscription"

# The letter of a symbol such as q(x), nqx or a bare q. A capital not listed counts as small.
SYMBOL_ROLES = {
    **{letter: letter for letter in "qmlpeaLT"},
    "t": "T",
    "s": "l",
    "d": "deaths",
    "n": "width",
    "A": "derived",
    "N": None,
}
# Letters under which demographers also write the population at risk.
EXPOSURE_LETTERS = frozenset("ELNPK")

SEX_WORDS = {
    "female": """
        female*, women, woman, womens, femme*, feminin*, weiblich*, frau, frauen,
        femmin*, donne, mujer*, femenin*, mulher*, vrouw*, kvinn*, kvinde*, konur,
        naised, naiset, kobiet*, zeny, женщин*, женский, 女, 여자, 여성""",
    "male": """
        male, males, men, mens, homme*, masculin*, mannlich*, mann, manner, maennlich,
        maschi*, uomini, hombre*, varon*, homem, homens, mannen, menn, mænd, karlar,
        mehed, miehet, mezczy*, muzi, мужчин*, мужской, 男, 남자, 남성""",
    "total": """
        both sexes, bothsexes, btsx, unisex, deux sexes, beide geschlechter, beide
        geslachten, beiderlei geschlecht*, bada konen, begge kjønn, begge køn, ambos
        sexos, ambos os sexos, оба пола, 男女計""",
}
# The sex that follows these is someone else's.
RELATIVE_WORDS = "widows of, widowers of, wives of, husbands of, spouses of, dependants of"
# Only as a whole label, since it is also an island, and short for Manitoba.
LONE_MALE_WORDS = "man"
# These mean both sexes, or a sum over ages, only as a whole label.
TOTAL_WORDS = """
    total, totals, all, both, persons, combined, sum, subtotal, grand total, all ages,
    ensemble, insgesamt, gesamt, zusammen, samen, summe, totale, totaal, totalt, ambos,
    i alt, yhteensa, ogolem, celkem, всего, итого, 総数, 合计, 合計, 计, 전체"""
UNKNOWN_AGE_WORDS = """
    not stated, unstated, unknown, unk, not specified, unspecified, not reported,
    inconnu*, non declare*, unbekannt*, ohne angabe, ignot*, non indicat*, desconocid*,
    no consta, no especificad*, ignorad*, onbekend, okand, uoppgitt, ukjent, uoplyst,
    tuntematon, неизвест*, 不詳, 不详, 미상"""
INFANT_WORDS = """
    infant, infants, newborn*, birth, at birth, under one, under one year, sauglinge, moins
    d un an, menos de un ano, menores de un ano"""
SEX_LETTERS = {"f": "female", "w": "female", "m": "male", "h": "male", "t": "total", "b": "total"}
SPANISH_SEX_LETTERS = {"v": "male", "m": "female", "t": "total"}  # varones, mujeres

AGE_WORDS = """
    age, ages, agegroup, agegrp, agegrpstart, alter, altersjahr*, altersgruppe*, eta,
    edad*, idade*, leeftijd*, alder, ika, wiek, vek, возраст, 年齢, 年龄, 年齡, 연령, 나이"""
KEY_WORDS = {
    "sex": """
        sex, gender, sexe, geschlecht, sesso, sexo, geslacht, kon, kjønn, kyn,
        sukupuoli, sugu, pohlavi, plec, пол, 성별, 性別, 性别""",
    "year": "year, time period, ref date, annee, jahr, anno, ano, jaar, vuosi, rok, год",
    "other": """
        table, id, key, name, code, country, region, area, state, location, geo, period,
        time, cohort, group, scenario, file, tafel, land, pays, pais""",
}

# Labels under these say how a rate came about, and so may change within a table.
PROVENANCE_WORDS = "source, method, quality, obs status, imputed, origin, type of value"
CODE_WORDS = "id, code, key, index"
DATABASE_TIME_WORDS = "tid, ar, aasta, perioden, periodo"
# Columns with which a database describes its own records.
BOOKKEEPING_WORDS = """
    dataflow, structure, structure id, structure name, action, last update, dguid,
    uom id, scalar factor, scalar id, vector, coordinate, decimals, terminated, obs
    status, conf status"""
BOOKKEEPING_TEXT_WORDS = "freq, frequency"  # over numbers, these are counts

FOOTNOTE_WORDS = "source, sources, quelle, fonte, fuente, bron, kalla, kilde, источник, stand"
NOTE_WORDS = "note, notes, nota, notas, anmerkung, anmerkungen, remarque, remarques"
PER_WORDS = "per|pour|je|pro|por|auf|na|на|x|×|/|\\*"
SCALE_WORDS = {
    100.0: "percent, per cent, percentage, per hundred, pour cent, prozent, per cento",
    1000.0: """
        per mille, per mil, permille, promille, per thousand, pour mille, por mil, al millar,
        je tausend""",
}
LIFE_TABLE_WORDS = """
    life table*, lifetable*, mortality table*, sterbetafel*, periodensterbetafel*, table
    de mortalite, tables de mortalite, tavole di mortalita, tavola di mortalita, tabla
    de mortalidad, tablas de mortalidad, tabua*, overlevingstafel*, 生命表, 생명표"""

# In the label of an age.
OPEN_WORDS = """
    over, older, above, more, plus, up, ge, mehr, alter, daruber, mer, eldre, aldre,
    oltre, piu, mas, mais, ouder, meer, derover, yli, wiecej, vice, старше, более, 以上,
    이상"""
UNDER_WORDS = """
    under, less, below, lt, agelt, moins, unter, mindre, jonger, meno, menos, menor*,
    до, 未満, 未满, 미만"""
AGE_FILLER_WORDS = """
    y, yr, yrs, year, years, j, jahr, jahre, an, ans, anni, anno, ano, anos, jaar, ar,
    x, de, da, von, from, than, di, aged, als, dan, end, enn"""
SHORTER_THAN_YEAR_WORDS = """
    day, days, week*, month*, jour*, mois, tag, tage, monat*, giorn*, mes, mesi, meses,
    dia, dias, 日, 週, 月, 개월"""

# The months into which a spreadsheet turns 1-4, 5-9 and 10-14.
MONTH_WORDS = {
    1: "jan*, ene, gen",
    4: "apr*, avr*, abr",
    5: "may, mai, mag, mei, maj",
    9: "sep*, set",
    10: "oct*, okt*, ott, out",
}
