// Carries a source's whole row through a view when its columns are unknown, and restores it outside
// under the source's own name, so that `t.*` still works.

import { isGrouped } from '../../analyze/shape.js';
import { nameOf, onlySource } from '../../analyze/sources.js';
import { column, group, select, selectAll, star, term, text, view } from '../../tree/build.js';
import type { Item, Name, Source } from '../../tree/nodes.js';
import { withView } from '../../tree/walk.js';
import type { Lowering } from '../context.js';
import { identityOf, isSameRow, type RowIdentity } from '../row-identity.js';

/** The pieces that carry one source's row through a view and restore it. */
export interface RestoredRow {
  /** The source, as the view must read it. */
  readonly source: Source;
  /** What the view must select from the source. */
  readonly items: readonly Item[];
  /** What is joined to the view to bring the row back, under the source's own name. */
  readonly rejoined: Source;
}

export function restore(source: Source, rows: Name, lowering: Lowering): RestoredRow | undefined {
  const name = nameOf(source);
  const strategy = lowering.dialect.rows.wholeValues ? restoreFromRowValue : restoreByIdentity;
  return name && strategy(source, name, rows, lowering);
}

/** Carries the row as one value, and opens it again with LATERAL. */
function restoreFromRowValue(
  source: Source,
  name: Name,
  rows: Name,
  { names }: Lowering,
): RestoredRow {
  const alias = names.fresh('row');
  // `t.*::record` is the row even where a column is also named `t`.
  const row = term([star(name), text('::'), text('record')]);
  const fields = term([group([column(rows, alias)]), text('.'), text('*')]);
  return {
    source: source.relation.kind === 'other' ? withRowType(source, name) : source,
    items: [{ expr: row, alias }],
    rejoined: { ...view(select([{ expr: fields }], []), name, 'cross join'), prefix: 'lateral' },
  };
}

/** Wraps a table function in a SELECT, since one that returns scalars has no row type. */
function withRowType({ joiner, on, using, ...called }: Source, name: Name): Source {
  const selected = selectAll([{ ...called, joiner: '' }]);
  return { ...view(selected, name, joiner), prefix: 'lateral', on, using };
}

/** Carries the row's identity, and joins its table again by that. */
function restoreByIdentity(
  source: Source,
  name: Name,
  rows: Name,
  lowering: Lowering,
): RestoredRow | undefined {
  const traced = traceToTable(source, lowering);
  if (!traced) return undefined;
  const own = traced.original.map(({ expr, alias }) => ({
    expr: { ...expr, path: [name] },
    alias,
  }));
  const on = isSameRow(own, rows);
  const rejoined = { ...traced.table, alias: name, joiner: 'left join', on, using: undefined };
  return { source: traced.source, items: traced.identity, rejoined };
}

interface TracedIdentity {
  readonly source: Source;
  /** The identity, as the source's reader selects it. */
  readonly identity: RowIdentity;
  readonly table: Source;
  /** The identity, as the table has it. */
  readonly original: RowIdentity;
}

/**
 * Follows views that select only `*` down to a table, and makes each pass the row's identity up.
 */
function traceToTable(source: Source, lowering: Lowering): TracedIdentity | undefined {
  const { relation } = source;
  if (relation.kind !== 'view') {
    const identity = identityOf(source, lowering);
    return identity && { source, identity, table: source, original: identity };
  }
  const block = relation.query;
  if (block.kind !== 'select' || source.columns || block.distinct || isGrouped(block)) {
    return undefined;
  }
  const isWholeRow = block.items.length === 1 && block.items[0]!.expr.kind === 'star';
  const below = isWholeRow && onlySource(block);
  const traced = below && traceToTable(below, lowering);
  if (!traced) return undefined;
  // Once a view passes the identity on, a `*` over that view has it too.
  const added = below.relation.kind === 'view' ? [] : traced.identity;
  const passing = { ...block, items: [...block.items, ...added], from: [traced.source] };
  const identity = traced.identity.map(({ alias }) => ({
    expr: column(source.alias, alias),
    alias,
  }));
  return { ...traced, source: withView(source, passing), identity };
}
