// Rules that use ORDER BY to avoid a helper column, which an unknown `*` would show.

import { expandStars, hasStar, starredSources } from '../../analyze/columns.js';
import { splitWhere } from '../../analyze/bounds.js';
import {
  hasResidual,
  outputExprs,
  outputHolds,
  outputsRownum,
  passesOrder,
} from '../../analyze/shape.js';
import { nameOf, onlySource, queryOf } from '../../analyze/sources.js';
import { isCorrelated } from '../../analyze/references.js';
import { showsExtraColumns } from '../../analyze/visibility.js';
import {
  ascending,
  column,
  countAll,
  integer,
  operation,
  rownum,
  select,
  selectAll,
  selectOver,
  star,
  subquery,
  table,
  view,
} from '../../tree/build.js';
import { Holds, type Query, type Select } from '../../tree/nodes.js';
import { readsSystemColumn } from '../carry/by-star.js';
import { outputOf } from '../carry/carrier.js';
import type { RuleContext } from '../context.js';
import { rowNumber } from '../counter.js';
import { keptRows } from '../kept-rows/index.js';
import { protectSort } from '../views/keep-order.js';
import { liftSortKeys } from '../views/lift-order.js';
import { nameColumns } from '../views/unique-names.js';
import { canNumberInPlace } from '../rules/in-place.js';

/**
 * Applies a residual condition by sorting: the kept positions go first, and a LIMIT drops the rest.
 *
 *     SELECT * FROM t WHERE ROWNUM < pay
 *     WITH rows AS (SELECT * FROM t), kept AS (<the positions in rows that are kept>)
 *     SELECT * FROM rows ORDER BY <position> NOT IN kept, <position> LIMIT (SELECT COUNT(*) FROM kept)
 *
 * It is sound because both reads are of one materialized CTE, so their positions agree.
 */
export function sortKeptRowsFirst(block: Select, context: RuleContext): Query | undefined {
  const { dialect, names } = context.lowering;
  const source =
    dialect.limits.computed &&
    dialect.numbering.ignoresSort &&
    hasResidual(block) &&
    onlySource(block);
  const alias = source && nameOf(source);
  if (!alias || !showsExtraColumns(expandStars(block), context.scope)) return undefined;
  // LIMIT and ORDER BY cannot be correlated, and any unqualified name over a table might be.
  if (context.scope.outer.length > 0 && (!queryOf(source) || isCorrelated(block))) return undefined;
  if (outputsRownum(block) && !canNumberInPlace(block, dialect)) return undefined;
  const { filter, residual } = splitWhere(block.where);
  if (readsSystemColumn([...outputExprs(block), residual!], dialect)) return undefined;

  const [rows, kept, position] = [names.fresh('rows'), names.fresh('kept'), names.fresh('pos')];
  const all = context.lowerAsView(
    select([{ expr: star(alias) }], block.from, { at: block.at, where: filter }),
  );
  const positions = select([{ expr: rownum(block.at), alias: position }], [table(rows, alias)], {
    at: block.at,
    where: residual,
    range: block.range,
  });
  const ctes = [
    { name: rows, modifier: 'materialized', query: protectSort(all, dialect) },
    {
      name: kept,
      modifier: 'materialized',
      query: keptRows(positions, names.fresh('n'), false, context),
    },
  ];
  const arrival = rowNumber(dialect, []);
  const keptPositions = subquery('rows', select([{ expr: column(kept, position) }], [table(kept)]));
  const count = select([{ expr: countAll() }], [table(kept)]);
  const sifted = selectAll([table(rows)], {
    with: { recursive: false, ctes },
    orderBy: [ascending(operation('not in', [arrival, keptPositions])), ascending(arrival)],
    limit: { count: subquery('scalar', count) },
  });
  return context.lowerRest(outputOf(block, [view(sifted, alias)]));
}

/**
 * Sorts the rows within the bound to the front, and limits the result to as many.
 *
 *     ... WHERE ROWNUM <= 3 ORDER BY x   becomes   ... ORDER BY ROWNUM > 3, x LIMIT 3
 *
 * It is sound when each row gives one result row, and the engine numbers rows before it sorts them.
 */
export function sortRowsInRangeFirst(block: Select, context: RuleContext): Query | undefined {
  const { range, orderBy, limit } = block;
  if (!range || limit || hasResidual(block) || !context.lowering.dialect.numbering.ignoresSort) {
    return undefined;
  }
  const unsorted = { ...block, orderBy: [] };
  if (!passesOrder(unsorted) || outputHolds(block, Holds.window | Holds.aggregate)) {
    return undefined;
  }
  const number = rownum(block.at);
  const isCut = ascending(operation('>', [number, integer(range.take)]));
  return context.lowerRest({
    ...block,
    range: undefined,
    orderBy: [isCut, ...orderBy, ascending(number)],
    limit: { count: integer(range.take) },
  });
}

/**
 * Leaves all but ORDER BY to a view, and sorts that view's result.
 *
 *     SELECT t.*, ROWNUM rn FROM t ORDER BY x
 *     SELECT * FROM (SELECT t.*, ROWNUM rn FROM t) ORDER BY x
 *
 * It is sound when the keys can be read from the result's columns, and the engine does not silently
 * rename repeated ones.
 */
export function sortOutsideView(block: Select, context: RuleContext): Query | undefined {
  const { lowering } = context;
  const { with: defined, limit, tail } = block;
  let unsorted: Select = {
    ...block,
    with: undefined,
    orderBy: [],
    limit: undefined,
    tail: undefined,
  };
  if (block.orderBy.length === 0 || block.modifiers || block.into || !context.mayAddViews) {
    return undefined;
  }
  const { repeatedNames } = lowering.dialect.views;
  if (
    repeatedNames === 'renamed' ||
    (repeatedNames === 'refused' && starredSources(block).length > 1)
  ) {
    return undefined;
  }
  const alias = lowering.names.fresh('view');
  if (lowering.dialect.views.needColumnNames) unsorted = nameColumns(unsorted, lowering.names);
  const lifted = liftSortKeys(selectOver({ ...unsorted, orderBy: block.orderBy }, alias), lowering);
  if (!lifted || !hasStar(lifted.block)) return undefined;
  return selectOver(context.lowerAsView(unsorted), alias, [], {
    with: defined,
    orderBy: lifted.keys,
    limit,
    tail,
  });
}
