"""The words of time studies, yamazumi sheets and operation bulletins. They are written as in `lexicon`."""

# The headers of each optional task field, by its name.
FIELDS = {
    "equipment": """
        equipment, equip, machine, machines, machinery, m c, mc, mach, tool, tools, tooling, fixture, jig,
        maschine, maschinen, maschinentyp, maschinenart, betriebsmittel, werkzeug, werkzeuge, anlage,
        vorrichtung, équipement*, outil, outils, outillage, matériel, máquina*, equipo, equipos, herramienta*,
        equipamento*, ferramenta*, macchina, attrezzatura, utensile, gereedschap, maszyna, urządzenie,
        narzędzie, stroj, zařízení, makine, makina, ekipman, maskin, gép, mesin, alat, peralatan, máy,
        thiết bị, оборудование, станок, машина, инструмент, 设备, 設備, 机器, 機器, 機械, 工具, 설비, 장비,
        เครื่องจักร, อุปกรณ์
    """,
    "machine_time": """
        machine, machining, m c, mc, mach, auto, automatic, unattended, maschine, maschinen, maschinenzeit,
        maschinenlaufzeit, automatik, automatikzeit, machinetijd, maskintid, máquina, automático, automatique,
        macchina, maszyny, maszynowy, strojní, stroje, makine, makina, gépi, mesin, máy, машинное, машины,
        автомат*, 机器, 機器, 机动, 機械, 设备, 設備, 自动, 自動送り, 自動, 기계, 설비, 자동, เครื่องจักร
    """,
    "deviation": """
        std dev*, stddev, stdev, st dev*, standard dev*, deviation, dev, sd, s d, sigma, σ, time std,
        duration std, standardabweichung, std abw, stabw, streuung, écart type, desviación estándar,
        desviación típica, desviación, desvio padrão, desvio, deviazione standard, standaardafwijking,
        odchylenie standardowe, směrodatná odchylka, standart sapma, standar deviasi, simpangan baku,
        độ lệch chuẩn, стандартное отклонение, ско, 标准差, 標準差, 標準偏差, 표준편차, ส่วนเบี่ยงเบนมาตรฐาน
    """,
    "category": """
        category, categories, classification, work type, type of work, activity type, task type, element type,
        time type, value type, va nva*, kategorie, zeitart, tätigkeitsart, catégorie, categoría,
        clasificación, classificação, kategoria, kategori, phân loại, категория, вид работы, тип работы, 类别,
        類別, 分类, 分類, 区分, 분류, 구분, ประเภทงาน
    """,
    "note": """
        note, notes, remark*, comment*, key point*, keypoint*, safety, quality, instruction*, hinweis*,
        bemerkung*, sicherheit*, qualität*, remarque*, point* clé*, sécurité, qualité, nota, notas,
        observaciones, punto* clave, seguridad, calidad, uwagi, примечани*, 备注, 備考, 要点,
        急所, 安全, 品质, 品質
    """,
    "bench": "bench, workbench, werkbank, arbeitstisch, établi, banco, bancada, верстак, 工作台, 作業台",
    "width": "width, breite, largeur, ancho, largura, larghezza, breedte, szerokość, ширина, 宽度, 幅",
}
BESIDE_FIELD = """
    type, types, kind, used, needed, required, name, code, run, running, typ, tipo, tipi, türü, jenis, loại,
    point, points, check, checks, rodzaj, тип, 类型, 類型, 名称, 名, 种类, 종류, 명
"""
# In a column of equipment, these mean that there is none.
BY_HAND = """
    manual, manually, man, hand, by hand, hand work, helper, manuell, von hand, handarbeit, manuel, manuelle,
    main, à la main, a mano, manuale, ręcznie, ruční, elle, вручную, ручная, 手工, 手作業, 수작업
"""

# Parts of one task's time. No product is called by one of these.
VALUE_OR_WASTE = """
    va, nva, nnva, bva, enva, rnva, nvan, sva, vaa, nvaa, va nva, value add*, valueadd*, non value*,
    no value*, nonvalue*, waste, wasted, muda, incidental, useful,
    productive, unproductive, loss, losses, walk, walking, wait, waiting,
    wertschöpf*, nicht wertschöpf*, verschwendung, wegzeit, wartezeit, laufweg*, gehen, warten, hauptzeit,
    nebenzeit, valeur ajoutée, non valeur*, gaspillage*, perte, pertes, déplacement*, marche, attente,
    valor agregado, valor añadido, valor acrescentado, agrega valor, sin valor, sem valor, desperdicio*,
    pérdida*, perda, perdas, caminar, caminhar, desplazamiento*, deslocamento*, espera, valore aggiunto,
    spreco, sprechi, attesa, toegevoegde waarde, waardetoevoeg*, verspilling, lopen, wachten,
    wartość dodana, marnotrawstwo, strata, straty, przejście, oczekiwanie, přidaná hodnota, plýtvání,
    ztrát*, chůze, čekání, katma değer*, israf, kayıp, yürüme, bekleme, värdeskapande, slöseri,
    értékteremtő, veszteség, nilai tambah, pemborosan, giá trị gia tăng, lãng phí, польза, полезн*,
    ценность, потери, потеря, переход*, ожидание, користь, втрати, 增值, 浪费, 浪費, 步行, 走动, 等待,
    付加価値, 正味, 付随, ムダ, 無駄, 歩行, 手待ち, 부가가치, 낭비, 보행, 대기, เพิ่มมูลค่า, สูญเปล่า
"""
# These name a part of a task's time only if another column has a word from the list above.
HAND_WORK = f"""
    {BY_HAND}, work, working, handling, value, necessary, required, auxiliary, support, transport, motion,
    inspection, handzeit, arbeit, notwendig*, travail, nécessaire, trabajo, necesario, trabalho, lavoro,
    praca, valor, valeur, valore, работа, ручное, вспомогат*, 作业, 作業, 手动, 手動, 辅助
"""
READING = """
    obs, observ*, trial*, reading*, cycle, cycles, run, runs, sample*, measurement*, lap, laps, timing*, take,
    attempt, stopwatch, messung*, aufnahme*, zyklus, zyklen, beobachtung*, mesure*, relevé*, chrono*, essai*,
    medición, mediciones, medida*, toma, tomas, lectura*, ciclo, ciclos, muestra*, medição, medições, tomada*,
    leitura*, cronometr*, misura*, rilievo, rilevazion*, meting*, pomiar*, měření, náměr, ölçüm*, gözlem*,
    mätning*, mérés*, pengamatan, pengukuran, siklus, lần, замер*, наблюден*, измерен*, цикл, 次, 回, 观测,
    觀測, 観測, 测量, 測定, 회, 측정, 관측, ครั้ง
"""
# In a routing: the time for one piece, the times of a whole batch, and the header of the product.
RUN = "run, runtime, piece, unit, each, labor, labour, touch, stückzeit, einzelzeit, te, unitaire, ejecución"
SETUP = """
    setup*, set up, changeover*, change over, teardown, tear down, preparation, prep, queue*, batch, lot,
    rüst*, ruest*, tr, réglage, préparation, preparación, preparação, attrezzaggio, przezbrojenie, наладк*,
    переналадк*, подготовит*, 准备, 换型, 段取*, 準備
"""
BETWEEN_STEPS = "wait*, move, transfer, transport*, transit, lead, delay, wartezeit, liegezeit, transportzeit"
ITEM = """
    item, itemid, itemno, itemcode, part, partno, partid, material, matnr, article, artikel*, articolo,
    artículo, routing, route, arbeitsplan, gamme, bom, productid, артикул, 物料, 料号, 品番, 品目
"""
# Figures that stand beside the times: pieces in a period, the length of a shift, and time stamps.
RATE = """
    output, target, capacity, throughput, rate, uph, pph, jph, pcs, pieces, units, yield, hourly, prod,
    production, ausbringung, leistung, kapazität, cadence, capacidad, producción, выработка, 产能, 产量
"""
NOT_ONE_CYCLE = """
    available, shift, percentile, p 75, p 80, p 85, p 90, p 95, p 99, cum, running total, accum*, kumul*,
    acumul*, нарастающ*, 累计, 累計, 累積
"""
START = "start*, begin*, from, in, anfang, von, début, inicio, início, inizio, начало, 开始, 開始, 시작"
FINISH = "finish*, end*, stop*, to, out, bis, fin, fim, fine, конец, окончание, 结束, 終了, 종료"
# Two states of one line, of which the first is read.
AS_IT_IS = """
    current, present, existing, today, as is, before, baseline, ist, aktuell, vorher, actuel, avant,
    actual, atual, antes, attuale, prima, huidig*, obecny, przed, mevcut, önce, sebelum, текущее, до,
    改善前, 现状, 現状, 개선 전
"""
AS_PROPOSED = """
    proposed, proposal, future, to be, after, improved, target, new, kaizen, soll, neu, nachher, proposé,
    futur, après, cible, propuesto, mejorado, después, proposto, futuro, depois, dopo, nieuw*, proponowany,
    po, önerilen, sonra, usulan, sesudah, предлагаемое, после, 改善后, 改善後, 目标, 目標, 개선 후
"""
OPERATOR = """
    operator, operators, worker, werker, mitarbeiter, opérateur, operario, operador, operatore, оператор,
    işçi
"""
SUBTOTAL = "sub*, zwischen*, sous total, parcial, ara toplam, подытог, 小计, 小計, 소계"
# What is worked out about a line, under or above its tasks.
STATISTIC = """
    bottleneck, efficiency, line efficiency, balance*, idle, operators, workers, manpower, headcount,
    stations, number of *, no of *, max, maximum, min, minimum, longest, shortest, engpass, goulot,
    cuello de botella, gargalo, rendement, eficiencia, effizienz, 瓶颈, 平衡率
"""

# From these a takt is worked out.
WORKING_TIME = """
    available, availability, working, work time, work hours, work minutes, operating, production time,
    shift time, shift length, shift duration, shift hours, shift minutes, hours per shift, hours per day,
    minutes per shift, minutes per day, arbeitszeit, *arbeitszeit, verfügbar*, schichtdauer, schichtzeit,
    schichtlänge, betriebszeit, disponible, temps de travail, ouverture, jornada, tiempo de trabajo,
    horas de trabajo, disponível, tempo de trabalho, disponibile, werktijd, beschikbare, czas pracy, dostępny,
    pracovní doba, çalışma süresi, jam kerja, waktu kerja, tersedia, thời gian làm việc, рабочее время,
    фонд времени, доступное, 工作时间, 可用时间, 稼働時間, 稼動時間, 就業時間, 가동 시간, 근무 시간, เวลาทำงาน
"""
OUTPUT = """
    target, goal, units, pieces, pcs, ziel, stück, objectif, cadence, objetivo, meta, producción, produção,
    produzione, produktion, produkcja, hedef, üretim, план, 目标, 目標, 生産数, 必要数, 목표
"""
BREAKS = """
    break, breaks, lunch, pause, pausen, pauses, pausenzeit, descanso*, pausa*, przerw*, mola, istirahat,
    перерыв*, 休息, 休憩, 휴식
"""
PERIODS = {
    "hour": "hour, hourly, hr, h, stunde, heure, hora, ora, godzinę, saat, jam, час, 小时",
    "shift": "shift, schicht*, poste, équipe, turno, zmian*, vardiya, смен*, 班, 直",
    "day": "day, daily, tag, tages*, jour*, día, diari*, giorno, dzień, hari, день, 日",
    "week": "week, weekly, woche*, semaine, semana*, settimana, неделю, 周, 週",
    "month": "month, monthly, monat*, mois, mes, mensual, mese, месяц, 月",
    "year": "year, yearly, annual, jahr*, an, año, anual, anno, год, 年",
}
# How many of a period go into the next.
COUNT_OF = {
    "shift": "shifts, schichten, équipes, turnos, turni, zmiany, смены, 班次",
    "day": "days, working days, tage, arbeitstage, jours, días, giorni, дни",
}
