// Builds the recursive CTE that both forms of the walk share. See `walk.ts`.

import {
  castToInteger,
  column,
  integer,
  operation,
  phrase,
  select,
  table,
  unionAll,
} from '../../tree/build.js';
import { allOf, choose, equals } from '../../tree/conditions.js';
import type { Cte, Expr, Name, Select } from '../../tree/nodes.js';
import { replaceRownum } from '../../tree/walk.js';
import type { Lowering } from '../context.js';
import type { Candidates } from './candidates.js';

/** The names that the parts of one walk share. */
export interface Walk {
  readonly candidates: Candidates;
  readonly lowering: Lowering;
  /** The CTE of the candidates, with their positions. */
  readonly rows: Name;
  /** The recursive CTE. For each position it has the count of rows that were kept so far. */
  readonly steps: Name;
  readonly position: Name;
  readonly count: Name;
}

/**
 * Builds the recursive CTE. `from` and `where` fetch the next candidate, which `condition` tests.
 */
export function stepsCte(walk: Walk, condition: Expr, from: Select['from'], where: Expr[]): Cte {
  const { take } = walk.candidates;
  const name = walk.steps;
  const count = column(name, walk.count);
  const next = castToInteger(phrase`${count} + 1`, walk.lowering.dialect.numbers.integerType);
  const items = [
    { expr: phrase`${column(name, walk.position)} + 1` },
    { expr: phrase`${count} + ${choose(replaceRownum(condition, next), 1, 0)}` },
  ];
  const stop = take === Infinity ? [] : [operation('<', [count, integer(take)])];
  const step = select(items, [table(name), ...from], { where: allOf([...where, ...stop]) });
  const start = select([{ expr: integer(0) }, { expr: integer(0) }], []);
  return { name, columns: [walk.position, walk.count], query: unionAll(start, step) };
}

export function stepByJoin(walk: Walk): Cte {
  const { rows, steps, position, candidates } = walk;
  const on = equals(column(candidates.alias, position), phrase`${column(steps, position)} + 1`);
  return stepsCte(
    walk,
    candidates.condition,
    [{ ...table(rows, candidates.alias, 'join'), on }],
    [],
  );
}
