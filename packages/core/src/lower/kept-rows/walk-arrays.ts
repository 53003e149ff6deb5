import {
  aggregateCall,
  column,
  countAll,
  group,
  holds,
  operation,
  phrase,
  scalarCall,
  select,
  selectAll,
  star,
  subquery,
  table,
  term,
  text,
  view,
} from '../../tree/build.js';
import {
  Holds,
  type Cte,
  type Expr,
  type Name,
  type Select,
  type Source,
} from '../../tree/nodes.js';
import { mapLeaves } from '../../tree/walk.js';
import { stepsCte, stepByJoin, type Walk } from './walk-steps.js';

/**
 * The walk for PostgreSQL, which would scan a whole CTE for each step of a join. The running counts
 * are gathered into an array, and a row is kept if the count rose at its position.
 */
export function walkWithArrays(walk: Walk, positioned: Cte): Select {
  const { rows, steps, position, count, candidates } = walk;
  const { alias, condition, number } = candidates;
  const counts = walk.lowering.names.fresh('counts');
  // A subquery in the condition may read the row by names that no array stands for.
  const from = holds(condition, Holds.subquery)
    ? [stepsOf(stepByJoin(walk))]
    : stepThroughArrays(walk);
  const gathered = select(
    [{ expr: gather(column(steps, count), column(steps, position)), alias: count }],
    from,
  );

  // The array starts with the count before the first row.
  const all = subquery('scalar', select([{ expr: column(counts, count) }], [table(counts)]));
  const before = element(all, column(alias, position));
  const after = element(all, phrase`${column(alias, position)} + 1`);
  return select([{ expr: star(alias) }, { expr: after, alias: number }], [table(rows, alias)], {
    with: { recursive: false, ctes: [positioned, { name: counts, query: gathered }] },
    where: operation('>', [after, before]),
  });
}

function gather(value: Expr, position: Expr): Expr {
  return aggregateCall('array_agg', phrase`${value} order by ${position}`);
}

function element(array: Expr, index: Expr): Expr {
  return term([array, group([index], true)]);
}

function stepsOf(cte: Cte): Source {
  return view(selectAll([table(cte.name)], { with: { recursive: true, ctes: [cte] } }), cte.name);
}

/**
 * Gathers each operand into an array, and indexes into that. `array_append` leaves an array in
 * its expanded form, where finding an element takes constant time for every type, NULLs or not.
 */
function stepThroughArrays(walk: Walk): Source[] {
  const { rows, steps, position, candidates } = walk;
  const { names } = walk.lowering;
  const [arrays, total] = [names.fresh('arrays'), names.fresh('total')];
  const toArray = (name: Name): Expr =>
    scalarCall('array_append', gather(column(rows, name), column(rows, position)), text('null'));
  const items = candidates.operands.map((name) => ({ expr: toArray(name), alias: name }));
  const operands = select([{ expr: countAll(), alias: total }, ...items], [table(rows)]);

  const next = phrase`${column(steps, position)} + 1`;
  const condition = mapLeaves(candidates.condition, Holds.column, (leaf) =>
    leaf.kind === 'column' ? element(column(arrays, leaf.name), next) : leaf,
  );
  const hasNext = operation('<', [column(steps, position), column(arrays, total)]);
  const loop = stepsOf(stepsCte(walk, condition, [], [hasNext]));
  return [view(operands, arrays), { ...loop, joiner: 'cross join', prefix: 'lateral' }];
}
