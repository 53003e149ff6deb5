// Ports one SELECT block, clause by clause in the order that Oracle evaluates them.

import { itemNamedBy } from '../../analyze/order.js';
import { freeReferences } from '../../analyze/references.js';
import { outputExprs } from '../../analyze/shape.js';
import { unlessRefused } from '../../errors.js';
import { column, holds, plainName, select, view } from '../../tree/build.js';
import { allOf, ALWAYS, conjuncts, unwrap } from '../../tree/conditions.js';
import { Holds, type Expr, type Hierarchy, type Item, type Select } from '../../tree/nodes.js';
import { heldByQuery } from '../../tree/walk.js';
import { portFilter } from '../expressions/conditions.js';
import { windowsIn } from '../expressions/windows.js';
import { isAggregate, nestsAggregates } from '../functions/aggregates.js';
import { HierarchyWalk } from '../hierarchy/walk.js';
import { DUAL, portHint } from '../idioms.js';
import { hasKeySets } from '../read/group-keys.js';
import { someNode } from '../read/parts.js';
import { exactName } from '../read/template.js';
import { ownField } from '../resolve/owners.js';
import { isRowid } from '../resolve/rowid.js';
import { Scope } from '../resolve/scope.js';
import { endOutside, portLimit, portOrder } from './endings.js';
import { keepOneGroup, portGroups } from './groups.js';
import { portItems } from './items.js';
import { hasAtMostOneRow, keysOf } from './keys.js';
import { layerFor, unmerged } from './layers.js';
import { portLock } from './locks.js';
import { joinMarkedTables } from './outer-joins.js';
import { itemOf, type Output, type PortedQuery } from './ported.js';
import type { Needs } from './query.js';
import { portFrom } from './sources.js';

export function portSelect(block: Select, outer: Scope, needs: Needs): PortedQuery {
  const { port } = outer;
  if (block.into || block.tail || block.modifiers?.kind === 'sequence') {
    throw port.refusal(
      'UNSUPPORTED_SYNTAX',
      "SELECT ... INTO is PL/SQL, and Oracle's SQL has no such clause. Leave it out, and read the rows.",
    );
  }
  const names = new Scope(port, outer);
  const written = [...outputExprs(block), ...conjuncts(block.where)];
  windowsIn(written, names.windows);
  const isGrouped =
    block.groupBy.length > 0 ||
    !!block.having ||
    block.items.some(({ expr }) => someNode(expr, isAggregate));
  const passesRowid =
    needs.rowid &&
    !isGrouped &&
    !block.distinct &&
    block.from.length === 1 &&
    !block.items.some(({ expr, alias }) => isRowid(expr) && !alias);
  const sources = portFrom(
    block.from,
    names,
    passesRowid || written.some((expr) => someNode(expr, isRowid)),
  );
  const joined = joinMarkedTables(sources, block.where, names);
  const readsOneRow = names.relations.every(({ shape }) => shape.isSingleRow) && !block.hierarchy;
  const tables = names.withContext({
    isSingleRow: readsOneRow && !outer.seesRows,
    hasGroups: block.groupBy.length > 0,
  });
  const hasRownum = written.some((expr) => holds(expr, Holds.rownum));
  if (hasRownum) warnOfLostOrder(block, names);

  const isOrderUsed =
    hasRownum ||
    !!block.limit ||
    !(needs.anyOrder || isGrouped || block.distinct || block.orderBy.length > 0);
  const walk =
    block.hierarchy &&
    new HierarchyWalk(
      withSiblingsNamed(block.hierarchy, block.items, names),
      joined.from,
      joined.rest,
      isOrderUsed,
      tables,
    );
  const rowScope = walk?.rowScope ?? tables;
  const where = portWhere(walk?.filters ?? joined.rest, rowScope, !walk && !hasKeySets(block));
  const { scope: groupScope, ...groups } = portGroups(block, rowScope);

  const { scope, layer } = layerFor(block, groupScope);
  const { items, columns } = portItems(block, scope, needs);
  const isComplete = items.length === columns.length || !!needs.noColumns;
  const rowid = passesRowid && isComplete ? hiddenRowid(scope) : undefined;
  const isNested = nestsAggregates(block);
  const isSingleRow = readsOneRow || (isGrouped && (block.groupBy.length === 0 || isNested));
  const orderBy =
    block.distinct || isSingleRow ? [] : portOrder(block.orderBy, { columns, isComplete }, scope);

  const from = walk ? [walk.source()] : joined.from;
  const rows = {
    at: block.at,
    where,
    ...groups,
    ...(block.lock ? portLock(block.lock, from, scope) : { from }),
  };
  const result = { at: block.at, hint: block.hint, distinct: block.distinct, orderBy };
  const all = [...items, ...(rowid ? [itemOf(rowid)] : [])];
  const inOneGroup = (own: Select, isOneGroup: boolean): Select =>
    isGrouped && isOneGroup ? keepOneGroup(own, port) : own;
  const hasNoKeys = groups.groupBy.length === 0;
  const below = (items: readonly Item[], rest = {}): Select =>
    inOneGroup(withoutDual(select(items, rows.from, { ...rows, ...rest })), hasNoKeys && !isNested);
  const query = layer
    ? inOneGroup(
        select(all, [view(unmerged(port, below(layer.items)), layer.alias)], result),
        isNested,
      )
    : below(all, result);
  const ported = {
    query: portHint(query, port.found.mistakes),
    columns,
    isComplete,
    isSingleRow,
    rowid,
    keys: keysOf(block, columns, scope),
    hasAtMostOneRow: !!port.engine.takesFirstRow && hasAtMostOneRow(block, names),
  };
  if (block.distinct && !isSingleRow) return endOutside(ported, block, scope, columns);
  return { ...ported, query: { ...ported.query, limit: portLimit(block.limit, scope) } };
}

function warnOfLostOrder(block: Select, { port, relations }: Scope): void {
  const { table } = relations[0] ?? {};
  if (!table?.losesOrder || block.from.length > 1) return;
  port.found.differences.add(
    `The view ${table.name} has an ORDER BY, which ${port.dialect.title} may ignore, so ROWNUM may number its rows in another order. Sort them in an inline view.`,
  );
}

/** ORDER SIBLINGS BY can name a select item by its alias or its position, also behind a `*`. */
function withSiblingsNamed(hierarchy: Hierarchy, items: readonly Item[], scope: Scope): Hierarchy {
  const listed = items.flatMap((item): Item[] =>
    item.expr.kind !== 'star'
      ? [item]
      : scope.named(item.expr.path).flatMap(({ key, fields }) =>
          fields.map(({ name }) => ({
            expr: column(key === undefined ? undefined : plainName(key), exactName(name)),
          })),
        ),
  );
  const siblings = hierarchy.siblings.map((key) => ({
    ...key,
    expr: itemNamedBy(key.expr, select(listed, []))?.expr ?? key.expr,
  }));
  return { ...hierarchy, siblings };
}

/** Ports WHERE. It also notes the columns that cannot be NULL in a row that is kept, as those need no care in a sort. */
export function portWhere(
  conditions: readonly Expr[],
  scope: Scope,
  notes = true,
): Expr | undefined {
  const where = conditions.length > 0 ? portFilter(allOf(conditions)!, scope) : ALWAYS;
  for (const operand of notes ? conditions.flatMap(nonNullOperands) : []) {
    const field = ownField(operand, scope);
    if (field) scope.present.add(field);
  }
  return where === ALWAYS ? undefined : where;
}

/** The operands that cannot be NULL where the condition holds. */
function nonNullOperands(written: Expr): readonly Expr[] {
  const condition = unwrap(written);
  if (condition.kind !== 'operation') return [];
  const { operator, parts } = condition;
  if (/^[<=>!]+$/.test(operator)) return parts;
  return /^(?:between|in|is not null)$/.test(operator) ? parts.slice(0, 1) : [];
}

function hiddenRowid(scope: Scope): Output | undefined {
  const [relation, other] = scope.relations;
  const value = other ? undefined : unlessRefused(() => scope.carried(relation!.rowid()));
  return value && { name: 'ROWID', alias: scope.port.fresh('rowid'), value };
}

/** Drops `FROM dual`, unless the block uses ROWNUM or reads DUMMY. */
function withoutDual(block: Select): Select {
  const [source, other] = block.from;
  const isDual = !other && source?.relation.kind === 'view' && source.relation.query === DUAL;
  if (!isDual || heldByQuery(block) & Holds.rownum) return block;
  const bare = { ...block, from: [], lock: undefined };
  return freeReferences(bare).some(({ path }) => path[0] === source.alias) ? block : bare;
}
