#include "formats/tables/names.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

const char *const role_names[ROLES] = {"-",     "x",     "y",        "z",     "section", "station",  "waterline",
                                       "chord", "twist", "position", "pivot", "airfoil", "dihedral", "thickness"};

static const struct {
    meaning meaning;
    const char *names;
} vocabulary[] = {
    {{X, USUAL, BY_ITS_NAME, false},
     " x xcoord xcoordinate coordx xpos posx px pointx xoffset offsetx dx xle lex sweep sweepoffset leoffset blswpac "},
    {{X, ANY_OFFSET, BY_ITS_START, false}, " offset offsets "},
    {{Y, USUAL, BY_ITS_NAME, false},
     " y ycoord ycoordinate coordy ypos posy py pointy yle ley halfbreadth halfbreadths halfbeam halfwidth hb "},
    {{Y, USUAL, BY_ITS_START, false}, " breadth "},
    {{Z, USUAL, BY_ITS_NAME, false},
     " z zcoord zcoordinate coordz zpos posz pz pointz zoffset offsetz dz zle lez prebend blcrvac "},
    {{Z, USUAL, BY_ITS_START, false}, " height elevation depth "},
    {{SECTION, USUAL, BY_ITS_NAME, false},
     " section sections sec sect slice layer ring rib frame curve contour loop level rail outline "},
    {{SECTION, INDEX, BY_ITS_NAME, false}, " sectionid sectionno sectionnumber stationid stationno "},
    {{STATION, USUAL, BY_ITS_NAME, false}, " station stations stn sta st "},
    {{WATERLINE, USUAL, BY_ITS_NAME, true}, " waterline waterlines wl "},
    {{WATERLINE, INDEX, BY_ITS_NAME, true}, " waterlineid waterlineno "},
    {{CHORD, USUAL, BY_ITS_NAME, false}, " chord chordlength blchord "},
    {{CHORD, USUAL, BY_ITS_START, false}, " c "},
    {{CHORD, OF_RADIUS, BY_ITS_NAME, false}, " cr coverr chordr cbyr crtip "},
    {{CHORD, OF_DIAMETER, BY_ITS_NAME, false}, " coverd chordd "},
    {{TWIST, USUAL, BY_ITS_NAME, false},
     " twist twistangle incidence ainc beta theta bladeangle pitchangle washin bltwist \xce\xb2 \xce\xb8 "},
    {{TWIST, USUAL, BY_ITS_START, false}, " pitch angle aoa "},
    {{TWIST, NEGATED, BY_ITS_NAME, false}, " washout "},
    {{POSITION, USUAL, BY_ITS_NAME, false}, " position pos span spanwise spanposition r radius radial blspn "},
    {{POSITION, OF_RADIUS, BY_ITS_NAME, false}, " rr roverr rbyr rrtip eta 2yb ys "},
    {{POSITION, OF_DIAMETER, BY_ITS_NAME, false}, " roverd yb "},
    {{PIVOT, USUAL, BY_ITS_NAME, false}, " pivot pitchaxis twistaxis axis "},
    {{FOIL, USUAL, BY_ITS_NAME, false},
     " airfoil aerofoil foil airfoilfile airfoilname afile profile file naca blafid "},
    {{DIHEDRAL, USUAL, BY_ITS_NAME, false}, " dihedral "},
    {{DIHEDRAL, NEGATED, BY_ITS_NAME, false}, " anhedral "},
    {{DIHEDRAL, SECTION_ROLL, BY_ITS_NAME, false}, " blcrvang "},
    {{THICKNESS, USUAL, BY_ITS_NAME, false}, " thickness thick "},
    {{THICKNESS, OF_CHORD, BY_ITS_NAME, false},
     " tc toc toverc thicknessratio thicknesschord thicknesstochord relativethickness relthickness rthick "}};

static const char index_words[] = " index idx id no nr num number count ";
/* These tell a column's role from anywhere in its name, as in "local chord". */
static const char telling_words[] = " chord twist airfoil aerofoil dihedral thickness washout radius x y z ";

void plain_name(const char *text, char *name, size_t size) {
    for (; *text && size > 1; text++)
        if (isalnum((unsigned char)*text)) {
            *name++ = (char)tolower((unsigned char)*text);
            size--;
        }
    *name = 0;
}

words words_of(const char *text, size_t length) {
    words w = {0};
    size_t filled = 0;
    for (size_t i = 0; i < length; i++) {
        unsigned char c = (unsigned char)text[i];
        bool is_letter = isalnum(c) || c >= 0x80;
        bool starts_word = is_letter && (!filled || (isupper(c) && islower((unsigned char)text[i - 1])));
        if (starts_word && w.count == MOST_WORDS)
            break;

        w.count += starts_word;
        filled = is_letter && !starts_word ? filled : 0;
        if (is_letter && filled + 1 < WORD_SIZE)
            w.at[w.count - 1][filled++] = (char)tolower(c);
    }
    return w;
}

bool is_listed(const char *word, const char *list) {
    size_t length = strlen(word);
    for (const char *at = list; length && (at = strstr(at + 1, word));)
        if (at[-1] == ' ' && at[length] == ' ')
            return true;
    return false;
}

static meaning look_up(const words *w, int first, int count, certainty at_most) {
    char joined[MOST_WORDS * WORD_SIZE] = "", *end = joined;
    for (int i = first; i < first + count; i++)
        end = stpcpy(end, w->at[i]);

    for (size_t i = 0; i < COUNT(vocabulary); i++)
        if (is_listed(joined, vocabulary[i].names)) {
            meaning found = vocabulary[i].meaning;
            found.certainty = found.certainty < at_most ? found.certainty : at_most;
            return found;
        }
    return (meaning){IGNORED, USUAL, UNKNOWN_NAME, false};
}

static meaning meaning_of_words(const words *w) {
    meaning found = look_up(w, 0, w->count, BY_ITS_NAME);
    if (found.role)
        return found;
    for (int count = w->count - 1; count > 0 && !found.role; count--)
        found = look_up(w, 0, count, BY_ITS_START);

    /* "station_x" and "position y" are coordinates. */
    const char *last = w->at[w->count - 1];
    bool places = found.role == SECTION || found.role == STATION || found.role == WATERLINE || found.role == POSITION;
    if ((places || found.variant == ANY_OFFSET) && is_listed(last, " x y z "))
        return (meaning){X + (*last - 'x'), USUAL, BY_ITS_START, found.is_of_hull};

    for (int i = w->count - 1; i > 0 && !found.role; i--)
        if (is_listed(w->at[i], telling_words))
            found = look_up(w, i, 1, BY_A_WORD);
    return found;
}

meaning meaning_of(const char *label) {
    const char *end;
    unit_ending(label, &end);
    words w = words_of(label, (size_t)(end > label ? end - label : (ptrdiff_t)strlen(label)));
    bool is_index = strchr(label, '#') != NULL;
    if (w.count > 1 && is_listed(w.at[w.count - 1], index_words) && !look_up(&w, 0, w.count, BY_ITS_NAME).role) {
        is_index = true;
        w.count--;
    }
    if (!w.count)
        return (meaning){IGNORED, USUAL, UNKNOWN_NAME, false};

    /* Run together, c/D would read as a drag coefficient. */
    bool is_over_diameter = w.count == 2 && !strcmp(w.at[1], "d") && strchr(label, '/');
    if (is_over_diameter)
        strcpy(w.at[1], "overd");

    meaning found = meaning_of_words(&w);
    if (is_index && found.role != FOIL) {
        found.role = found.role == STATION ? SECTION : found.role;
        found.variant = INDEX;
    }
    return found;
}
