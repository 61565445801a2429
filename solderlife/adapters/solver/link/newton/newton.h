/* What the wrapped routines tell each other about ccx's Newton iteration. */
#ifndef SOLDERLIFE_NEWTON_H
#define SOLDERLIFE_NEWTON_H

/* A smaller system costs little to factorise each time, and then gives the digits of a stock ccx. */
enum { FEWEST_TO_ITERATE = 2000 };

typedef struct {
    int step;           /* changes with each step and each jump */
    int structure;      /* changes whenever ccx may have numbered its equations anew */
    int is_direct;      /* a nonlinear step is under way, which hands its matrices to `spooles` */
    int may_repeat;     /* and its increments may start from earlier ones that are like them */
    int iterates_twice; /* even after such a guess */
    int has_guess;      /* this increment started from an earlier one */
    int label;          /* then it has this number in every cycle; else 0 */
    int has_tangent;    /* the next system is a Newton tangent, whose solution need not be exact */
    int is_put_off;     /* and its matrix has not been assembled */
    int may_shorten;    /* corrections that overshoot are shortened in this step */
    double pull;        /* the last correction times the residual that it answered; zero once it has been applied */
} Newton;

extern Newton newton;

#endif
