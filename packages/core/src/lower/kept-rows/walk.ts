import { Refusal } from '../../errors.js';
import { ascending, column, holds, rownum, selectOver } from '../../tree/build.js';
import { Holds, type Select } from '../../tree/nodes.js';
import type { Lowering } from '../context.js';
import { numberRows } from '../number-rows.js';
import type { Candidates } from './candidates.js';
import { walkWithArrays } from './walk-arrays.js';
import { walkWithJoins } from './walk-joins.js';

/** The walk's name in `fired`. If it is there, `lowerStatement` lifts the cap on recursion. */
export const WALK = 'walk';

/**
 * The walk: Oracle's row-by-row loop as a recursive CTE. It steps through the candidates, and adds
 * one to the count when the condition holds with that count plus one for ROWNUM.
 *
 *     steps (pos, count) AS (SELECT 0, 0 UNION ALL
 *       SELECT pos + 1, count + <1 if count + 1 < pay> FROM steps JOIN <the row at pos + 1>)
 *
 * It assumes nothing about the condition, so it is sound for all of them.
 */
export function walkRowByRow(candidates: Candidates, lowering: Lowering): Select {
  const { dialect, names } = lowering;
  if (dialect.recursion.noSubqueries && holds(candidates.condition, Holds.subquery)) {
    const message = `This condition needs a recursive CTE, where ${dialect.title} allows no subquery. Compare ROWNUM with a column or a single value.`;
    throw new Refusal('UNSUPPORTED_SHAPE', message, candidates.query.at);
  }
  const [rows, steps] = [names.fresh('rows'), names.fresh('steps')];
  const walk = {
    candidates,
    lowering,
    rows,
    steps,
    position: names.fresh('pos'),
    count: names.fresh('count'),
  };
  const { alias, query, operands } = candidates;

  // The CTE may order tied rows differently on each read. Sorting by the operands too makes that
  // harmless.
  const tieBreakers = dialect.recursion.rereadsCtes
    ? operands.map((name) => ascending(column(alias, name)))
    : [];
  const numbered = selectOver(query, alias, [{ expr: rownum(query.at), alias: walk.position }]);
  const modifier = dialect.recursion.materialized ? 'materialized' : undefined;
  const positioned = { name: rows, modifier, query: numberRows(numbered, lowering, tieBreakers) };
  return dialect.recursion.stepsThroughArrays
    ? walkWithArrays(walk, positioned)
    : walkWithJoins(walk, positioned);
}
