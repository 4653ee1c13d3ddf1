"""Seeded systems to measure on."""

import random

from openpyxl import Workbook

MISSION_TIME = 100


def elements(count, seed):
    """(name, T, r, cost). Lives spread over two decades; a failure of the whole is likely."""
    draw = random.Random(f"{count}/{seed}")
    return [
        (
            f"Элемент {number}",
            round(25 * count * 10 ** draw.uniform(0, 2)),
            draw.randint(10, 500),
            draw.randint(5, 100),
        )
        for number in range(1, count + 1)
    ]


def workbook(folder, count, seed):
    book = Workbook()
    book.active.title = "Элементы"
    book.active.append(("Элемент", "Наработка на отказ T, ч", "Риск отказа r", "Стоимость"))
    for row in elements(count, seed):
        book.active.append(row)
    book.create_sheet("Параметры").append(("Время работы t", MISSION_TIME))
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"system-{count}-{seed}.xlsx"
    book.save(path)
    return path
