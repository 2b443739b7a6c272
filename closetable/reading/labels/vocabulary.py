"""The words of official statistics. Entries are parted by commas; accents and case do not count.

A final * matches any ending. Words in scripts without spaces match anywhere in a label.
"""

# These only propose a role. Where a label holds words of several, the earliest here wins.
ROLE_WORDS = {
    "margin": """
        m e, margin, moe, se, s e, std, stderr, standard error, standard deviation, variance,
        ci, confidence, lcl, ucl, marge, erreur, ecart type, standardfehler, errore, std error,
        std err, erro padrao, error estandar""",
    "note": """
        flag, flags, note, notes, footnote*, comment*, remark*, symbol, uom, unit,
        units, unnamed""",
    "derived": """
        qx input, log, ln, logit, mu, mux, μ, μx, force of mortality, annuity factor*,
        annuity due, annuity low, annuity high, commutation, logmx, logqx, lnmx, lnqx,
        cumulative probability of d*, cumulative mortality, cumulative hazard, hazard ratio*,
        risk ratio*, rate ratio*, odds ratio*, sex ratio*, discount*, diskont*,
        czynnik dyskontujacy""",
    "expected": "expected death*, expected claim*, deaths expected, erwartete tote, deces attendus",
    "e": """
        expectancy, expectation, expectancies, lifexp, esperance, lebenserwartung, speranza,
        esperanza, esperanca, expectativa, levensverwachting, medellivslangd, middellevetid,
        forventet, elinajanodote, trwanie zycia, nadeje doziti, продолжительность, 平均余命,
        预期寿命, 平均餘命, 기대여명, life exp, lebenserw*, restlebenserwartung, trwania zycia,
        stredni delka, stredna dlzka, varhato elettartam, yasam suresi, speranta de viata,
        medellivslangden, aterstaende, elinajan odote, προσδοκιμο, тривалість життя,
        harapan hidup, 期望寿命, 平均寿命""",
    "T": """
        lived above, total number of person years, total person years, totpylived, noch
        zu durchlebende, anos por vivir, tiempo por vivir""",
    "a": "average number of years lived, average years lived, promedio de anos vividos",
    "L": """
        person years, personyears, years lived, pylived, stationary population, annees vecues,
        population stationnaire, durchlebte, anni vissuti, anos vividos,
        poblacion estacionaria, 定常人口, 정지인구, ludnosc stacjonarna,
        stationare bevolkerung, populacao estacionaria, popolazione stazionaria,
        stationaire bevolking, tabulkovy pocet zijicich, 生存人年""",
    "p": """
        probability of surviv*, survival probabilit*, survival ratio, probsurv,
        probabilite de survie, uberlebenswahrscheinlichkeit*, di sopravvivenza,
        probabilidad de supervivencia, overlevingskans*, 生存率, probabilities of surviv*,
        prob of surviv*, prob surviv*, survival prob*, probabilidade de sobreviv*,
        probabilidad de sobreviv*, prawdopodobienstwo przezycia, pravdepodobnost doziti,
        вероятность дожит*, 생존확률""",
    "q": """
        probability of dying, probability of death, probabilities of dying,
        probabilities of death, death prob*, mortality prob*, prob of dying, prob of death,
        prob death, probdeath, risk of death, risk of dying, quotient*, probabilite de deces,
        probabilite de mourir, sterbewahrscheinlichkeit*, probabilita di morte,
        probabilidad de muerte, probabilidad de morir, probabilidades de muerte,
        riesgo de muerte, probabilidade de morte, probabilidades de morte, quociente*,
        sterftekans*, dodsrisk*, dodssannsynlighet*, dodshyppighed*, dodssandsynlighed*,
        kuolemanvaara*, prawdopodobienstwo zgonu, pravdepodobnost umrti, вероятность смерти,
        вероятность умереть, 死亡確率, 死亡概率, 死亡機率, 사망확률, probability of mortality,
        probability death, probability dying, prob dying, prob die, p death, p die, p mort,
        pmort, prob mort*, mort prob*, pdeath, pdie, deathprob*, death risk*, mortality risk*,
        chance of dying, probabilites de deces, risque de deces, sterbewahrsch*,
        todeswahrscheinlichkeit*, sterberisiko, probabilita di decesso, probabilita di morire,
        probabilidades de morir, probabilidad de fallec*, probabilidad de defuncion,
        probabilitat de mor*, probabilidade de obito, probabilidade de morrer,
        sterftequotient*, overlijdenskans*, kuolemanriski*, danarlikur, surmatoenaosus,
        suremistoenaosus, mirimo tikimybe, mirsanas varbutiba, halalozasi valoszinuseg*,
        probabilitatea de deces, verjetnost smrti, vjerojatnost smrti, verovatnoca smrti,
        olum olasilig*, olme olasilig*, πιθανοτητα θανατου, вероятность смертности,
        ймовірність померти, імовірність померти, вероятност за умиране, peluang kematian,
        사망 확률, pravdepodobnosti umrti""",
    "m": """
        deaths rate*,
        death rate*, deathrate*, central rate*, central mortality, asdr, taux de mortalite,
        sterberate*, sterbeziffer*, tasso di mortalita, tassi di mortalita, tasa de mortalidad,
        tasas de mortalidad, taxa de mortalidade, sterftecijfer*, dodstal,
        коэффициент смертности, 中央死亡率, hazard, hazards, central death*, taux de deces,
        tasa central, tasas centrales, tasa especifica de mortalidad,
        tasas especificas de mortalidad, taxas de mortalidade, taxa central, taxas centrais,
        taxa especifica de mortalidade, taxa de mortalitat, wspolczynnik zgonow,
        mira umrtnosti, miera umrtnosti, rata mortalitatii, olum hizi, коэффициенты смертности""",
    # Actuaries mean q by these words, and demographers m.
    "rate": """
        mortality rate*, rate of mortality, rates of mortality, 死亡率, mort rate*, mortrate*,
        mortalityrate*, 사망률""",
    "initial": "initial exposure*, initial exposed, exposure initial, initial",
    "exposure": """
        exposure*, exposed, expo, at risk, etr, population, pop, exposition*, bevolkerung,
        bestand, esposti, popolazione, poblacion, expuestos, populacao, expostos, bevolking,
        befolkning*, risktid, medelfolkmangd, folkmangd, население, 人口, popn, pyears, pyrs,
        person time, inhabitants, habitants, habitantes, einwohner*, exposicion, exposicao,
        esposizione, poblacio, populatie, folketal, middelfolketal, folkemengde,
        middelfolkemengde, vaesto, vakiluku, keskivakiluku, rahvaarv, ludnosc, obyvatel*,
        nepesseg, nufus, penduduk, πληθυσμος, населення, численность, 인구""",
    "l": """
        survivor*, surviving, survivorship, left alive, number alive, number living,
        number of lives, survivant*, uberlebende*, sopravviventi, supervivientes,
        sobrevivientes, sobreviventes, overlevende*, levenden, kvarlevande, elossa,
        dozywajacych, dozivajicich, доживающих, доживших, 生存数, 生存數, 尚存人数, 생존자*,
        sobrevivents, supervivents, sopravvivent*, overlevers, eloonjaane*, eftirlifendur,
        tovabbelok, supravietuitori*, hayatta kalan*, επιζωντες, доживають, доживели, 生存人数,
        生存人數, prezivajicich""",
    "deaths": """
        death, deaths, dying, died, numberdying, deces, gestorbene*, sterbefalle, todesfalle,
        decessi, morti, defunciones, muertes, obitos, mortes, overledenen, doda, dode,
        kuolleet, zgony, zmarlych, zemrelych, умерших, умирающих, 死亡数, 死亡數, 死亡人数,
        사망자*, dth, dths, ndeaths, decedes, todesfaelle, sterbefaelle, verstorbene*,
        defuncion*, fallecid*, fallecimientos, obito, sterfgevallen, dodsfald, dodsfall,
        kuolleita, surmad, zgonow, zemreli, zomreli, umrli, halalozasok, meghaltak, decese,
        olum sayisi, θανατοι, умершие, померлих, умирания, 死亡者数""",
    "lives": "lives, entrants",  # survivors, or an initial exposure
    "width": "width, span, agegrpspan, ageint, interval length, interval width, age length",
}
# These give a role only to a label that says little else.
BOUND_WORDS = "lower, upper, low, high, lo, hi, lci, uci"
BOUND_FILLER_WORDS = """
    limit*, bound*, interval, value, estimate, ci, death*, rate*, mortality,
    probability, life, expectancy"""
ANNUITY_WORDS = "annuity"
# These give no role, but let rates be guessed where the numbers climb like them.
RATE_HINT_WORDS = """
    rate, rates, mortalit*, mortalid*, prob*, risk*, sterb*, sterfte*, dod*, taux,
    tasa*, taxa*, tass*, wahrscheinlichkeit*, 率"""

# Rates under these are probabilities: by the word, or because actuaries tabulate nothing else.
PROBABILITY_WORDS = """
    prob, probability, probabilities, probabilit*, probabilidad*, annuitant*, retiree*,
    pensioner*, retirement, assured, insured, ultimate, anb, alb, cso, vbt, gam, iam"""
# The nearest label that has words of either of these says what the numbers are about.
MORTALITY_WORDS = """
    mortalit*, mortalid*, mort, death*, dying, life table*, lifetable*, surviv*, sterb*, sterfte*,
    deces, muerte*, obito*, dods*, tabua*, 死亡, 生命表, 사망, 생명표"""
DISEASE_WORDS = "incidence, prevalence, morbidity, diagnos*, develop, cases, hospital*"
OTHER_SUBJECT_WORDS = f"""
    improvement*, trend*, projection scale, reduction factor*, amelioration*, retire,
    retirement*, withdraw*, terminat*, turnover, lapse*, surrender*, persistency, storno*, rachat*,
    disability, disablement, invalidit*, invalidez, recovery, fertility, fecondite, fecundidad*,
    births, asfr, marriage*, divorce*, migra*, employment, unemployment, participation, salary,
    salaries, wage*, earnings, premium*, yield*, interest, discount, utility, utilities, cost,
    costs, {DISEASE_WORDS}"""
CAUSE_WORDS = "cause, causes, causa, causas, todesursache*, doodsoorza*, dodsorsak*, 死因"
# Over rates, these name one cause of death, unless other words make it a group of people.
COMMON_CAUSE_WORDS = """
    cancer*, neoplas*, cvd, chd, ihd, cardiovascular, circulatory, heart, stroke, respiratory,
    covid*, suicide*, homicide*, accident*, injur*, overdose*, krebs*, tumeur*, tumor*, tumour*"""
PATIENT_WORDS = "patient*, survivor*, with, without, after, post, no, non, free, excl*, incl*"
ALL_WORDS = "all, allcause*, total*, toutes, ensemble, todas, tutte, alle, insgesamt, 総数"
# A key with such values says in what form the measure beside it is given.
FORM_WORDS = "number, count, percent, percentage, share, rate"

# Which counts are sums of money.
AMOUNT_WORDS = """
    amount, amounts, amt, sum assured, sums assured, sum insured, montant*, capitaux, betrag*,
    importi, importe*, usd, gbp, eur, face amount, summe versichert, versicherungssumme*,
    monto*, bedrag*"""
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
        female*, women, woman, womens, femme*, feminin*, weiblich*, frau, frauen, femmin*,
        donne, mujer*, femenin*, mulher*, vrouw*, kvinn*, kvinde*, konur, naised, naiset,
        kobiet*, zeny, женщин*, женский, 女, 여자, 여성, girls, fmle, fem, weibl, damen, dones,
        kobiety, zien, zene, zenske, zenski, nok, femei, moterys, sievietes, kadin*, perempuan,
        wanita, γυναικες, θηλεις, жінки, жени, נשים, נקבות, إناث""",
    "male": """
        male, males, men, mens, homme*, masculin*, mannlich*, mann, manner, maennlich, maschi*,
        uomini, hombre*, varon*, homem, homens, mannen, menn, mænd, karlar, mehed, miehet,
        mezczy*, muzi, мужчин*, мужской, 男, 남자, 남성, boys, mle, masc, maenner, mannl,
        herren, maend, muzu, muzov, muskarci, muski, moski, ferfi*, barbati, vyrai, viriesi,
        erkek*, laki laki, pria, ανδρες, αρρενες, чоловіки, мъже, גברים, זכרים, ذكور""",
    "total": """
        both sexes, bothsexes, btsx, unisex, deux sexes, beide geschlechter, beide geslachten,
        beiderlei geschlecht*, bada konen, begge kjønn, begge køn, ambos sexos, ambos os sexos,
        оба пола, 男女計, both genders, all sexes, all genders, sexes reunis, ambo i sessi,
        molemmat sukupuolet, obe pohlavi, obie plcie, ambdos sexes, 男女计, 남녀전체""",
}
# The sex that follows these is someone else's.
RELATIVE_WORDS = "widows of, widowers of, wives of, husbands of, spouses of, dependants of"
# Only as a whole label, since it is also an island, and short for Manitoba.
LONE_MALE_WORDS = "man, antal man"
# These mean both sexes, or a sum over ages, only as a whole label.
TOTAL_WORDS = """
    total, totals, all, both, persons, combined, sum, subtotal, grand total, all ages,
    ensemble, insgesamt, gesamt, zusammen, samen, summe, totale, totaal, totalt, ambos, i alt,
    yhteensa, ogolem, celkem, всего, итого, 総数, 合计, 合計, 计, 전체, overall, totaux,
    tous ages, tous, todos, todas las edades, alle, alla, samtliga, begge, ialt, alls, kokku,
    kopa, is viso, razem, lacznie, spolu, osszesen, egyutt, ukupno, skupaj, toplam, jumlah,
    συνολο, усього, всього, общо, 总计, 總計, 計, 합계, 계"""
UNKNOWN_AGE_WORDS = """
    not stated, unstated, unknown, unk, not specified, unspecified, not reported,
    inconnu*, non declare*, unbekannt*, ohne angabe, ignot*, non indicat*, desconocid*,
    no consta, no especificad*, ignorad*, onbekend, okand, uoppgitt, ukjent, uoplyst,
    tuntematon, неизвест*, 不詳, 不详, 미상"""
INFANT_WORDS = """
    infant, infants, newborn*, birth, at birth, under one, under one year, less than one year,
    sauglinge, moins d un an, menos de un ano, menores de un ano"""
SEX_LETTERS = {"f": "female", "w": "female", "m": "male", "h": "male", "t": "total", "b": "total"}
SPANISH_SEX_LETTERS = {"v": "male", "m": "female", "t": "total"}  # varones, mujeres

AGE_WORDS = """
    age, ages, agegroup, agegrp, agegrpstart, alter, altersjahr*, altersgruppe*, eta, edad*,
    idade*, leeftijd*, alder, ika, wiek, vek, возраст, 年齢, 年龄, 年齡, 연령, 나이, agecat,
    ageband, ageclass, agestart, attage, lebensalter, altersklasse*, edat, leeftijdsgroep,
    aldersgrupp*, aldur, ikaryhma, ikavuosi, vanus, vecums, amzius, wieku, eletkor, korev,
    korcsoport, varsta, starost, yas, umur, usia, tuoi, ηλικια, вік, възраст, возрастн*, גיל,
    العمر, 年令"""
KEY_WORDS = {
    "sex": """
        sex, gender, sexe, geschlecht, sesso, sexo, geslacht, kon, kjønn, kyn, sukupuoli, sugu,
        pohlavi, plec, пол, 성별, 性別, 性别, sexes, genre, genero, koen, kjonn, lytis,
        dzimums, pohlavie, spol, cinsiyet, jenis kelamin, φυλο, стать""",
    "year": """
        year, time period, ref date, annee, jahr, anno, ano, jaar, vuosi, rok, год,
        calendar year, kalenderjahr, yil, tahun, ετος, рік, година, 年份, 年次, 연도""",
    "other": """
        table, id, key, name, code, country, region, area, state, location, geo, period,
        time, cohort, group, scenario, file, tafel, land, pays, pais""",
}

# Labels under these say how a rate came about, and so may change within a table.
PROVENANCE_WORDS = "source, method, quality, obs status, imputed, origin, type of value"
IDENTIFIER_WORDS = "id, code"
CODE_WORDS = f"{IDENTIFIER_WORDS}, key, index"
DATABASE_TIME_WORDS = "tid, ar, aasta, perioden, periodo"
# Columns with which a database describes its own records.
BOOKKEEPING_WORDS = """
    dataflow, structure, structure id, structure name, action, last update, dguid,
    uom id, scalar factor, scalar id, vector, coordinate, decimals, terminated, obs
    status, conf status"""
BOOKKEEPING_TEXT_WORDS = "freq, frequency"  # over numbers, these are counts

FOOTNOTE_WORDS = "source, sources, quelle, fonte, fuente, bron, kalla, kilde, источник, stand"
NOTE_WORDS = "note, notes, nota, notas, anmerkung, anmerkungen, remarque, remarques"
PER_WORDS = "per|pr\\.?|pour|je|pro|por|auf|na|на|x|×|/|\\*"
PEOPLE_WORDS = "people, persons, residents, personnes, personen, personas, pessoas"
SCALE_WORDS = {
    1e5: """
        100 k, per hundred thousand, pour cent mille, por cien mil, 10 万, 10 万対, 10 만명당,
        십만명당""",
    100.0: "percent, per cent, percentage, per hundred, pour cent, prozent, per cento",
    1000.0: """
        per mille, per mil, permille, promille, per thousand, pour mille, por mil, al millar,
        je tausend, per thousands, pro mille, por mill, per mila, 千対, 每千, 千分, 천명당""",
}
LIFE_TABLE_WORDS = """
    life table*, lifetable*, mortality table*, sterbetafel*, periodensterbetafel*,
    table de mortalite, tables de mortalite, tavole di mortalita, tavola di mortalita,
    tabla de mortalidad, tablas de mortalidad, tabua*, overlevingstafel*, 生命表, 생명표,
    sterftetafel*, livslangdstabell*, dodelighetstabell*, overlevelsestavle*,
    tablica trwania zycia, tablice trwania zycia, umrtnostni tabulk*, halandosagi tabla,
    hayat tablo*, tabla de vida, tablas de vida, таблица смертности, таблицы смертности,
    tabel mortalita"""

# In the label of an age.
OPEN_WORDS = """
    over, older, above, more, plus, up, ge, mehr, alter, daruber, mer, eldre, aldre, oltre,
    piu, mas, mais, ouder, meer, derover, yli, wiecej, vice, старше, более, 以上, 이상,
    upwards, greater, onwards, hoger, hoher, ueber, uber, enemman, vanhemmat, vanemad,
    viac, vise, felett, peste, uzeri, ανω, старші, більше, повече"""
UNDER_WORDS = """
    under, less, below, lt, agelt, moins, unter, mindre, jonger, meno, menos, menor*,
    до, 未満, 未满, 미만"""
AGE_FILLER_WORDS = """
    y, yr, yrs, year, years, j, jahr, jahre, an, ans, anni, anno, ano, anos, jaar, ar, x, de,
    da, von, from, than, di, aged, als, dan, end, enn, to, yo, entre, between, tot, bis"""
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
