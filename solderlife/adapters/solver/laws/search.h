/* The search along the creep curve: Newton's method, kept between known bounds. */
#ifndef SOLDERLIFE_SEARCH_H
#define SOLDERLIFE_SEARCH_H

#include "vectors.h"

/* In the log of the stress or of the rate. So short a last step leaves only its square. */
static const double LONGEST_SEARCH_STEP = 10, LAST_STEP = 1e-5;

typedef struct { double parameter, low, high, last_step; } Search;

INLINE Search search_from(double parameter) { return (Search){parameter, -INFINITY, INFINITY, INFINITY}; }

INLINE void advance_search(Search *search, double residual, double slope)
{
    const double x = search->parameter;
    if (residual < 0) search->low = x;
    else search->high = x;

    double step = -residual / slope;
    const int is_inside = x + step > search->low && x + step < search->high;
    if (isfinite(search->high - search->low)) {
        const int is_slow = fabs(step) > 0.7 * fabs(search->last_step);
        if (!is_inside || is_slow) step = (search->low + search->high) / 2 - x;
    } else if (!is_inside || fabs(step) > LONGEST_SEARCH_STEP) {
        step = residual < 0 ? LONGEST_SEARCH_STEP : -LONGEST_SEARCH_STEP;
    }
    search->parameter += step;
    search->last_step = step;
}

#endif
