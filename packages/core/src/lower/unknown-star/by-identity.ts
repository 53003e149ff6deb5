import { splitWhere } from '../../analyze/bounds.js';
import { hasResidual, outputsRownum, passesOrder } from '../../analyze/shape.js';
import { flatSources, isOuterJoin, someJoin } from '../../analyze/sources.js';
import {
  ascending,
  column,
  group,
  integer,
  operation,
  rownum,
  select,
  subquery,
  table,
  withCtes,
} from '../../tree/build.js';
import { allOf, conjuncts, equals, exists } from '../../tree/conditions.js';
import type { Expr, Name, Query, Select } from '../../tree/nodes.js';
import { rowsOf } from '../carry/carrier.js';
import type { RuleContext } from '../context.js';
import { withNumber } from '../counter.js';
import { asRowValue, identityOf, isSameRow, type RowIdentity } from '../row-identity.js';

/**
 * Finds the identities of the kept rows in a CTE, and reads the block's own FROM again for just
 * those. It is sound where every source is a table, since then the identities pick out one joined
 * row.
 *
 *     SELECT * FROM t WHERE ROWNUM < pay
 *     WITH kept AS (SELECT id FROM t WHERE ROWNUM < pay) SELECT * FROM t WHERE id IN kept
 *
 * FROM stays as it is, so `*` over USING keeps its columns, and a lock takes only the kept rows.
 */
export function findKeptRowsByIdentity(block: Select, context: RuleContext): Query | undefined {
  const { lowering } = context;
  const identities = flatSources(block.from).map((source) => identityOf(source, lowering));
  if (!context.mayAddViews || identities.length === 0 || identities.includes(undefined)) {
    return undefined;
  }
  const identity = (identities as RowIdentity[]).flat();
  const [kept, number] = [lowering.names.fresh('kept'), lowering.names.fresh('n')];

  const items = outputsRownum(block)
    ? [...identity, { expr: rownum(block.at), alias: number }]
    : identity;
  // With a constant bound the CTE locks too, so that SKIP LOCKED goes on to other rows.
  const query = context.lowerAsView({
    ...rowsOf(block, { items, from: block.from }),
    lock: hasResidual(block) ? undefined : block.lock,
  });
  const modifier = lowering.dialect.recursion.materialized ? 'materialized' : undefined;

  const hasNullRows = someJoin(block.from, isOuterJoin);
  const match = hasNullRows ? isSameRowOrNone(identity, kept) : isSameRow(identity, kept);
  const lookUp = (expr: Expr): Select => select([{ expr }], [table(kept)], { where: match });
  const carried = select(
    identity.map(({ alias }) => ({ expr: column(kept, alias) })),
    [table(kept)],
  );
  const isKept = hasNullRows
    ? exists(lookUp(integer(1)))
    : operation('in', [asRowValue(identity), subquery('rows', carried)]);

  const numberOfRow = subquery('scalar', lookUp(column(kept, number)));
  // A row that changed while we waited for its lock must still pass the filter.
  const filter = block.lock ? conjuncts(splitWhere(block.where).filter) : [];
  const numbered = withNumber(block, numberOfRow);
  return {
    ...withCtes(numbered, [{ name: kept, modifier, query }]),
    where: allOf([isKept, ...filter]),
    range: undefined,
    orderBy:
      outputsRownum(block) && passesOrder(block) ? [ascending(numberOfRow)] : numbered.orderBy,
  };
}

/** Like `isSameRow`, but NULL matches NULL, since an outer join can leave a source with no row. */
function isSameRowOrNone(identity: RowIdentity, view: Name): Expr {
  const matches = identity.map(({ expr, alias }) => {
    const bothNull = allOf(
      [expr, column(view, alias)].map((side) => operation('is null', [side])),
    )!;
    return operation('or', [equals(expr, column(view, alias)), group([bothNull])]);
  });
  return allOf(matches)!;
}
