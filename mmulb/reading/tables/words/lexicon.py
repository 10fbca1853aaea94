"""The words that planners put in headers, in many languages.

Entries are separated by commas, and compared without case, accents or punctuation. A `*` stands for any
letters. In scripts without spaces, an entry may stand anywhere in a header.
"""

PREDECESSORS = """
    pred, preds, predec*, predes*, prede*ssor*, preced*, preceed*, prec, precs, prereq*, pre req*, depend*,
    deps, after, before this, follows, comes after, must follow, requires, required tasks, blocked by,
    previous, prev, prior, parent, parents, antece*, ip, ips, upstream, *vorgänger*, *vorgaenger*,
    vorrang*, voraussetzung*, abhängig*, antérior*, antérieur*, préalable*, prérequis, voorganger*,
    poprzed*, předch*, predch*, öncül*, önceki, öncelik*, föregå*, forgænger*, edeltä*, előz*, megelőz*,
    pendahulu*, sebelum*, mendahului, trước, предш*, предыд*, попередн*, προηγ*, προαπαιτ*, 紧前, 緊前,
    前置, 先行, 前工序, 前工程, 前序, 선행, ก่อนหน้า, งานก่อน, ทำก่อน, السابق*, پیش نیاز*, पूर्ववर्ती
"""
SUCCESSORS = """
    succ, succs, success*, suces*, succes*, followers, follower, followed by, following, next, precedes,
    before, blocks, dependents, dependants, downstream, children, *nachfolger*, suivant*, siguiente*,
    seguinte*, posterior*, opvolger*, następ*, násled*, ardıl*, sonraki, efterfölj*, pengikut, последующ*,
    следующ*, 紧后, 緊後, 后续, 後続, 后置, 후행, 후속, ถัดไป, งานตาม
"""
# Whole headers that mean the opposite of a word in them: "Tasks that must precede" and "After" are earlier.
LATER = "must precede, task must precede, this task must precede, should precede, task after, tasks after"
EARLIER = "task before, tasks before"
# The words for links that are never used in the other sense.
UNMISTAKABLE = "pred, preds, predec*, succ, success*"
FROM = "from, source, src, tail, i, u, first, before, von, de, desde, da, van, od, от, из, origen, 从"
TO = """
    to, target, dst, dest, destination, head, j, v, second, then, after, nach, bis, zu, à, a, vers, hasta,
    para, naar, do, до, к, в, destino, 到
"""
LINKS = (
    "arc, arcs, edge, edges, link, links, relation*, graph, network, matrix, matriz, matrice, kanten, pairs"
)
TIME = """
    time, times, timing, duration*, dur, t, ti, tt, pt, sam, smv, work content, *zeit, *zeiten, *dauer,
    temps, durée*, tiempo*, duración, tempo, tempi, duração, durata, *tijd, duur, czas*, čas, doba, trvání,
    süre*, zaman*, tid, varighet, aika, kesto, idő*, timp, waktu, durasi, masa, thời gian, время, времени,
    длительность, продолжительность, трудоемкость, час, тривалість, χρόνος, διάρκεια, 时间, 時間, 工时,
    工時, 时长, 시간, เวลา, الوقت, الزمن, زمن, المدة, زمان, समय, זמן, tasktime, proctime, stdtime
"""
CYCLE = """
    cycle time, cycletime, cycle, takt, takt time, takttime, pitch time, pitch, basic pitch time, bpt,
    kundentakt, ピッチタイム, tact time, ct, c t, taktzeit, zykluszeit, temps de cycle, tiempo de ciclo,
    tiempo ciclo, tempo de ciclo, tempo ciclo, tempo di ciclo, cyclustijd, takttijd, czas cyklu,
    czas taktu, çevrim süresi, cykeltid, waktu siklus, время цикла, время такта, такт, 节拍时间, 节拍,
    節拍, 周期时间, サイクルタイム, タクトタイム, 사이클 타임, 택트 타임, รอบเวลาการผลิต, รอบเวลา
"""
ID = """
    id, ids, no, nr, n, num, number, code, key, ref, uid, identifier, taskid, opno, *nummer, kennung,
    número, núm, nro, código, cod, codice, kod, kode, nomor, lp, číslo, stt, mã, номер, код, 编号, 編號,
    序号, 代号, 代號, 番号, 工序号, 번호, รหัส, หมายเลข, رقم
"""
TASK = """
    task, tasks, op, ops, operation*, activity, activities, element*, step, steps, job, jobs, node, nodes,
    process, item, work, aufgabe*, vorgang, vorgänge, arbeitsgang, arbeitsschritt, arbeitsvorgang, avo,
    tätigkeit, schritt, tâche*, étape, activité, tarea*, operación, actividad*, tarefa*, operação,
    atividade*, attività, operazione, compito, fase, taak, bewerking, zadanie, operacja, czynność, úkol,
    operace, görev, işlem, operasyon, iş, uppgift, tehtävä, feladat, művelet, tugas, elemen, operasi,
    kegiatan, công việc, công đoạn, операция, операции, задача, работа, εργασία, 工序, 任务, 任務, 作业,
    作業, タスク, 工程, 작업, 공정, งาน, ขั้นตอน, المهمة, النشاط
"""
NAME = """
    name, names, desc, descr*, title, label, text, taskname, *bezeichnung, *beschreibung, benennung, nom,
    libellé, désignation, intitulé, nombre, nome, naam, omschrijving, nazwa, opis, název, popis, ad, adı,
    açıklama, tanım*, namn, beskrivning, nimi, megnevezés, nama, deskripsi, uraian, tên, mô tả, название,
    наименование, описание, назва, περιγραφή, 名称, 名稱, 描述, 内容, 內容, 作業名, 工程名, 작업명, 공정명,
    이름, 내용, ชื่อ, รายละเอียด, الوصف, اسم
"""
MODEL = """
    model, models, product, products, variant, variants, sku, style, modell, modelle, produkt*, variante*,
    modèle*, produit*, modelo*, producto*, produto*, modello, modelli, prodotto, wariant, wyrób, ürün,
    produk, модель, изделие, продукт, 型号, 型號, 产品, 產品, 机型, 機種, 製品, モデル, 모델, 제품, รุ่น,
    ผลิตภัณฑ์
"""
DEMAND = """
    demand*, units per *, pcs per *, pieces per *, production, volume*, qty, quantit*, mix, share, ratio,
    proportion, forecast, output, mps, nachfrage, *bedarf, *menge, stückzahl*, *anteil, cantidad,
    quantidade, domanda, vraag, aantal, popyt, zapotrzebowanie, ilość, poptávka, talep, miktar,
    efterfrågan, permintaan, nhu cầu, sản lượng, спрос, объем, количество, выпуск, 需求, 需要, 产量, 產量,
    数量, 生産量, 台数, 수요, 수량, 생산량, ความต้องการ, ปริมาณ, الطلب
"""
STATION = """
    station, stations, workstation*, work center, work centre, workcenter, ws, stn, *station, arbeitsplatz,
    poste, estación, puesto, estação, posto, stazione, postazione, werkplek, stanowisko, stacja, stanice,
    pracoviště, istasyon*, stasiun, trạm, станция, рабочее место, пост, 工位, 工作站, 工站, ステーション,
    작업장, 스테이션, สถานี
"""
# Columns that are about a task, but are neither its time nor its links.
OTHER = """
    time std, duration std, height, length, width, mass, mm, cm, kg, torque, stock, part no, part number,
    std dev*, stddev, stdev, st dev, dev, deviation, sd, sigma, σ, variance, var, cv, skill*, level, grade,
    difficulty, priority, rank*, rpw, positional, weight, cost*, price, wage, rate, rating, allowance*,
    percent*, pct, note*, comment*, remark*, tool, tools, tooling, equipment, resource*, operator*,
    worker*, manpower, headcount, crew, zone, area, side, category, department, status, date, risk, ergo*,
    score, slack, float, lag, idle, earliest, latest, cumul*, count, efficiency, utili*, load, distance,
    revision, *abweichung, streuung, qualifikation*, *kosten, bemerkung*, kommentar*, werkzeug*,
    mitarbeiter*, gewicht, lohngruppe, écart*, niveau, compétence*, coût*, remarque*, outil*, desviación,
    desvio, nivel, habilidad*, coste, costo, custo, observacion*, observaç*, herramienta*, deviazione,
    livello, odchylenie, poziom, uwagi, koszt, sapma*, seviye*, отклонение, разряд, квалификация,
    стоимость, примечани*, 标准差, 標準偏差, 技能, 等级, 备注, 備考, 成本, 人数, 표준편차, 숙련도, 비고,
    เบี่ยงเบน, ทักษะ, หมายเหตุ
"""
SEQUENCE = """
    seq, sequence, order, index, idx, row, line, pos, position, wbs, sl, sr, s no, serial, unnamed,
    reihenfolge, folge, lfd, ordre, orden, secuencia, ordem, sequência, ordine, sequenza, volgorde,
    kolejność, sıra, urutan, порядок, 顺序, 順序, 순서, ลำดับ
"""
FREQUENCY = "freq*, repetitions, repeats, occurrence*, häufigkeit, frecuencia"
UNIT = """
    unit, units, uom, einheit, zeiteinheit, unité, unidad, unidade, unità, jednostka, birim, 单位, 単位,
    หน่วย
"""
LAYOUT = "layout, line layout, shape, line shape, line type, linienform, implantation, disposición"
TOTAL = """
    total*, subtotal*, sub total, grand total, sum, σ, summe, gesamt*, zwischensumme, somme, sous total,
    suma, soma, somma, totaal, razem, celkem, toplam, summa, jumlah, tổng, összesen, yhteensä, σύνολο, جمع,
    итого, всего, сумма, 合计, 合計, 总计, 總計, 小计, 小計, 합계, 총계, รวม, المجموع
"""
# Kinds of time. One that is worked out from the others, or is a part of the task's, is not a model's.
STANDARD = """
    standard, std, allowed, with allowance*, majoré*, alloué*, tipo, standart, normowany, vorgabe*,
    standardzeit, estándar, padrão, baku, standar, норма*, 标准, 標準, 표준, มาตรฐาน
"""
DERIVED = """
    avg, average, mean, weighted, combined, composite, expected, most likely, median, mittel*, durchschnitt*,
    gewichtet*, moyen*, pondéré*, promedio, medio, media, ponderad*, среднее, 平均, 加权, 평균, เฉลี่ย
"""
# No product is called by one of these, as it may be by the rest of PARTIAL.
SURELY_PARTIAL = """
    observed, measured, walk, walking, wait, waiting, setup, set up, changeover, optimistic, pessimistic, nva,
    value added, non value added, rüstzeit, wartezeit, wegzeit, grundzeit, verteilzeit, observado
"""
PARTIAL = f"""
    {SURELY_PARTIAL}, obs, observation*, trial, reading, measurement, normal, basic, actual, manual, machine,
    auto, start, finish, end, lead, min, max, minimum, maximum, worst, best, likely, va, maschine*, máquina
"""
JOINING = """
    of, the, for, in, per, by, and, on, at, de, del, la, le, du, di, do, da, en, em, por, par, für, je, der,
    des, в, each, piece, unit
"""
PLANNED = "processing, proc, assembly, estimated, est, planned, required"
FILLER = f"""
    {JOINING}, {PLANNED}, s, pro, target, desired, line, day, daily, week, weekly, month, monthly, year,
    yearly, annual, shift, pcs, pieces, units, production, tag, jour, día, diaria, stück, stk, all
"""
# What may stand beside "station" in the header of today's assignment.
TODAY = """
    current, today, todays, present, existing, actual, assigned, assignment, as is, now, old, initial,
    original, aktuell*, ist, heutig*, actuel*, atual, attuale, travail, trabajo, trabalho, kerja, текущ*,
    当前, 現在, ปัจจุบัน
"""
EVERY_MODEL = "all, all models, both, common, any, alle, tous, todos, todas, tutti, все"
NOTHING = """
    none, no, nil, null, nan, na, n a, nothing, no predecessor*, no successor*, start, begin, end, finish,
    origin, root, source, false, kein, keine, keiner, ohne, aucun*, néant, début, ningun*, nenhum*, inicio,
    nessun*, geen, brak, yok, ingen, inga, ei, ei ole, nincs, niciun*, žádn*, žiadn*, nema, não há,
    no tiene, tidak ada, tiada, không, không có, нет, немає, няма, отсутству*, καμία, κανένα*,
    لا يوجد, لا شيء, ندارد, אין, ø, 无, 無, 没有, なし, 없음, ไม่มี
"""
AND = "and, und, et, y, e, en, i, ve, och, og, dan, và, и, และ"
U_LINE = "u, u line, u shape, u shaped, u shaped line, u form, u linie, en u, u cell"
STRAIGHT_LINE = "straight, straight line, i, i line, linear, gerade, droite, recta"
# In a sheet's name, a sign that it is another copy or another line, and not another model.
VERSION = """
    old, new, copy, backup, draft, rev*, version, v, final, current, proposed, before, after, line, sheet,
    tab, data, example, alt, neu, kopie, linie, tabelle, feuil*, hoja, plan*, archive
"""

_SECONDS = """
    s, sec, secs, second, seconds, sek, sekunde, sekunden, seconde, secondes, seg, segundo, segundos,
    secondi, seconden, sn, saniye, detik, giây, с, сек, секунд, секунды, 秒, 초, วินาที
"""
_MINUTES = """
    min, mins, minute, minutes, minuten, minuto, minutos, minuti, mn, dk, dakika, menit, phút, мин, минут,
    минуты, 分钟, 分鐘, 分, 분, นาที
"""
# Each unit's length in seconds, and its names.
UNITS = {
    "s": (1.0, _SECONDS),
    "min": (60.0, _MINUTES),
    "h": (3600.0, "h, hr, hrs, hour, hours, stunde, stunden, heure, heures, hora, horas, ч, 小时, ชั่วโมง"),
    "ms": (0.001, "ms, msec, millisecond, milliseconds"),
    "cmin": (0.6, "cmin, centiminute, centiminutes"),
    "TMU": (0.036, "tmu, tmus"),
}
