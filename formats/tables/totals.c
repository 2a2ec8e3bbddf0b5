/* Finding a spreadsheet's totals, which are not data. */
#include "base/vec.h"
#include "formats/tables/sheet.h"

#include <string.h>

static const char sum_words[] =
    " total totals totale totaal sum sums summe somme suma subtotal grand gesamt \u03a3 \u2211 ";
/* A section may have such a name too, so these count only where they follow the data, a row for each. */
static const char statistic_words[] = " average avg mean median min max minimum maximum count ";

static bool starts_with_one_of(const field *f, const char *list) {
    if (!f || f->number)
        return false;
    words w = words_of(f->text, strlen(f->text));
    return w.count && is_listed(w.at[0], list);
}

static bool has_label(const table_row *row, const char *list) {
    for (int i = 0; i < row->count && !row->at[i].number; i++) {
        words w = words_of(row->at[i].text, strlen(row->at[i].text));
        for (int k = 0; k < w.count; k++)
            if (is_listed(w.at[k], list))
                return true;
    }
    return false;
}

/* Whether each of the row's numbers is the sum of those above it. Two columns must show that with several terms, as
 * the corners of a square, or a ramp, can add up by chance. */
static bool sums_the_rest(const sheet_file *f, const table_row *last) {
    int convincing = 0;
    for (int i = 0; i < last->count; i++) {
        double sum = 0;
        int terms = 0;
        for (const table_row *row = f->first; row < last && last->at[i].number; row++)
            if (!row->comment && i < row->count && row->at[i].number && row->at[i].value != 0) {
                sum += row->at[i].value;
                terms++;
            }

        if (last->at[i].number && fabs(last->at[i].value - sum) > 1e-3 * fabs(sum))
            return false;
        convincing += terms >= 3 || (terms == 2 && !last->at->number);
    }
    return convincing >= 2 || (convincing && last->numbers == 1);
}

static void leave_out(task *t, sheet_file *f, const table_row *row) {
    f->table.rows[row - f->table.rows].comment = true;
    report_at(t, row->line, BATTEN_NOTE, "this row sums up the others, and is left out");
}

static void drop_total_column(task *t, sheet_file *f) {
    const table_row *top =
        f->first->at[f->first->count - 1].number && f->first > f->table.rows ? f->first - 1 : f->first;
    int count = top->count;
    if (f->header || count < 3 || !starts_with_one_of(&top->at[count - 1], sum_words))
        return;

    report_at(t, top->line, BATTEN_WARNING, "the column \"%.40s\" is not used", top->at[count - 1].text);
    for (table_row *row = f->table.rows + (top - f->table.rows); row < f->end; row++)
        if (row->count == count) {
            row->count--;
            row->filled--;
            row->numbers -= row->at[row->count].number;
        }
    f->width = MIN(f->width, count - 1);
}

void drop_totals(task *t, sheet_file *f) {
    const table_row *last = f->end - 1;
    for (const table_row *row = f->first + 1; row < f->end; row++)
        if (!row->comment && row->numbers && has_label(row, sum_words))
            leave_out(t, f, row);

    for (; last > f->first; last--) {
        bool repeats_label = last[-1].count && !strcmp(last->at->text, last[-1].at->text);
        if (last->comment || !last->numbers)
            continue;
        if (repeats_label || !has_label(last, statistic_words))
            break;
        leave_out(t, f, last);
    }
    if (last > f->first + 1 && sums_the_rest(f, last))
        leave_out(t, f, last);
    drop_total_column(t, f);
}
