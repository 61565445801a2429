/* ccx splits each line of the deck several times, and pads its sixteen fields one character at a time. */
#include "ccx.h"

enum { LINE_LENGTH = 1320, FIELD_LENGTH = 132, MOST_FIELDS = 16 };

void __real_splitline_(char *text, char *textpart, int *n, size_t text_length, size_t textpart_length);

/* The line ends at its first blank. What is too long, or has too many fields, is left to ccx. */
void __wrap_splitline_(char *text, char *textpart, int *n, size_t text_length, size_t textpart_length)
{
    memset(textpart, ' ', MOST_FIELDS * FIELD_LENGTH);
    int field = 0, length = 0;
    for (int at = 0; at < LINE_LENGTH && field < MOST_FIELDS && length < FIELD_LENGTH; at++) {
        if (text[at] == ' ') {
            *n = length ? field + 1 : field;
            return;
        }
        if (text[at] == ',') {
            field++;
            length = 0;
        } else {
            textpart[field * FIELD_LENGTH + length++] = text[at];
        }
    }
    __real_splitline_(text, textpart, n, text_length, textpart_length);
}
