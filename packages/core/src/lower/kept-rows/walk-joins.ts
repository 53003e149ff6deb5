import {
  aggregateCall,
  column,
  countAll,
  integer,
  operation,
  select,
  star,
  subquery,
  table,
  unionAll,
  view,
} from '../../tree/build.js';
import { allOf, equals } from '../../tree/conditions.js';
import type { Cte, Expr, Name, Select } from '../../tree/nodes.js';
import { stepByJoin, type Walk } from './walk-steps.js';

/** The walk that joins its steps back to the rows. Row n is the first position whose count is n. */
export function walkWithJoins(walk: Walk, positioned: Cte): Select {
  const { rows, steps, position, count, candidates } = walk;
  const { dialect, names } = walk.lowering;
  const first = { expr: aggregateCall('min', column(undefined, position)), alias: position };
  const kept = select([{ expr: column(undefined, count) }, first], [table(steps)], {
    where: dialect.recursion.mayStopSilently ? failIfCutShort(walk) : undefined,
    groupBy: [column(undefined, count)],
  });
  const firsts = names.fresh('kept');
  const on = equals(column(firsts, position), column(candidates.alias, position));
  // A hash join reads the rows once. If they were read for each match, tied rows could repeat.
  const joiner = dialect.recursion.rereadsCtes ? 'inner hash join' : 'join';
  return select(
    [{ expr: star(candidates.alias) }, { expr: column(firsts, count), alias: candidates.number }],
    [table(rows, candidates.alias), { ...view(kept, firsts, joiner), on }],
    { with: { recursive: true, ctes: [positioned, stepByJoin(walk)] } },
  );
}

/**
 * A condition that raises an error if the server ended the recursion early: its scalar subquery
 * then returns two rows.
 */
function failIfCutShort({ rows, steps, position, count, candidates }: Walk): Expr {
  const reached = (name: Name, end: Expr): Expr =>
    operation('<', [aggregateCall('max', column(undefined, name)), end]);
  const total = subquery('scalar', select([{ expr: countAll() }], [table(rows)]));
  const isShort = [reached(position, total)];
  if (candidates.take < Infinity) isShort.push(reached(count, integer(candidates.take)));
  const one = [{ expr: integer(1) }];
  const alarm = unionAll(select(one, []), select(one, [table(steps)], { having: allOf(isShort) }));
  return equals(subquery('scalar', alarm), integer(1));
}
