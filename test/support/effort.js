// How much a run repeats itself. `npm test` is short, and `.ci/run` asks for the full run.

export const IS_FULL_RUN = Boolean(process.env.ROWNUM_FULL);

/** The items in a full run, and none in a short one. */
export const inFullRun = (...items) => (IS_FULL_RUN ? items : []);

/** `ROWNUM_RUNS=100000` makes a long run of the random tests, and `ROWNUM_SEED` another one. */
export const RUNS = Number(process.env.ROWNUM_RUNS ?? (IS_FULL_RUN ? 300 : 25));
export const SEED = Number(process.env.ROWNUM_SEED ?? 1);
