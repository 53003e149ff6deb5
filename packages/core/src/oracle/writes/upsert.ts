// The statements that stand for a MERGE, once its shape is known to allow them.

import { mapReferences } from '../../analyze/references.js';
import { nameOf, readsTable } from '../../analyze/sources.js';
import {
  column,
  group,
  holds,
  integer,
  operation,
  phrase,
  plainName,
  select,
  subquery,
  table,
  text,
  view,
} from '../../tree/build.js';
import { allOf, ALWAYS, choose, conjuncts } from '../../tree/conditions.js';
import {
  Holds,
  type Assignment,
  type Expr,
  type Name,
  type Query,
  type Write,
} from '../../tree/nodes.js';
import { isVolatile } from '../operations/reuse.js';
import { Port } from '../port.js';
import type { PortedStatement } from '../queries/results.js';
import type { Scope } from '../resolve/scope.js';
import { caseOf, caseWhen } from '../values/template.js';
import { NULL, type Value } from '../values/value.js';
import { inReadingOrder, readingOldValues } from './change.js';
import { assignmentList, insertInto, targetColumnsFor } from './insert.js';
import type { MergeParts, Target } from './target.js';

function command(at: number, ...parts: Expr[]): Query {
  return { kind: 'command', at, parts };
}

/** `INSERT INTO table`, with the columns that the MERGE lists. */
function insertHead({ target, insert, written }: MergeParts): Expr[] {
  return insertInto(target, written.insert!.columns && insert!.slots);
}

/** The name of the target's table, by which ON DUPLICATE KEY UPDATE reads its columns. */
const ownName = ({ source }: Target): Name => nameOf({ ...source, alias: undefined })!;

/** The assignment, with a qualifier on the column that it sets. */
function qualified({ target, value }: Assignment, qualifier: Name): Assignment {
  return { target: target.kind === 'column' ? column(qualifier, target.name) : target, value };
}

function onDuplicateKey(set: readonly Assignment[]): Expr[] {
  return [text('on'), text('duplicate key update'), assignmentList(set)];
}

export function insertUnmatched(parts: MergeParts, at: number): Query {
  const { target, source, on, insert } = parts;
  const isNew = phrase`not exists ${subquery('exists', select([{ expr: integer(1) }], [target.source], { where: on }))}`;
  const rows = select(
    insert!.values.map(({ expr }) => ({ expr })),
    [source],
    { where: allOf([isNew, ...conjuncts(insert!.where)]) },
  );
  return command(at, ...insertHead(parts), subquery('statement', rows));
}

export function updateMatched({ target, source, on, update }: MergeParts, { port }: Scope): Write {
  const write = { kind: 'write', at: port.at, verb: 'update', head: [], returning: [] } as const;
  const where = allOf([on, ...conjuncts(update!.where)]);
  if (port.engine.has.has('ON CONFLICT')) {
    return {
      ...write,
      from: [target.source, { ...source, joiner: 'from' }],
      set: update!.set,
      where,
    };
  }
  const set = readingOldValues(port, update!.set, target).map((each) =>
    qualified(each, target.relation.alias),
  );
  return { ...write, from: [target.source, { ...source, joiner: ',' }], set, where };
}

/**
 * Works out each row's new values in a query, while the table is still as it was, and inserts them.
 * For a row that is there the insert meets its key, and sets the values instead.
 */
export function upsert(
  parts: MergeParts,
  key: readonly string[],
  scope: Scope,
): PortedStatement | undefined {
  const { port } = scope;
  const { target, source, on } = parts;
  const insert = withRequiredColumns(port, parts);
  const update = parts.update!;
  const direct = !port.engine.has.has('ON CONFLICT') && directUpsert(port, parts, key);
  if (direct) return counted(port, parts, direct);
  const { alias } = target.relation;
  const keyNames = key.map((name) => insert.slots.find((slot) => slot.name.key === name)!.name);
  const isMatched = operation('is not null', [column(alias, keyNames[0]!)]);
  const either = (matched: Expr, unmatched: Expr): Expr => caseWhen(isMatched, matched, unmatched);

  const rows = port.fresh('rows');
  // A matched row inserts its own old values, which already meet every constraint.
  const inserted = insert.values.map(({ expr }, index) => ({
    expr: either(column(alias, insert.slots[index]!.name), expr),
    alias: port.fresh('col'),
  }));
  const updated = update.set.map(({ value }) => ({
    expr: caseWhen(isMatched, value),
    alias: port.fresh('col'),
  }));
  const isWanted =
    update.where || insert.where
      ? operation('=', [
          either(choose(update.where ?? ALWAYS, 1, 0), choose(insert.where ?? ALWAYS, 1, 0)),
          integer(1),
        ])
      : undefined;
  const matched = { expr: choose(isMatched, 1, 0), alias: port.fresh('col') };
  const lock = port.engine.has.has('FOR UPDATE') ? text('for update') : undefined;
  const query = select(
    [...inserted, ...updated, matched],
    [source, { ...target.source, joiner: 'left join', on }],
    { where: isWanted, lock },
  );
  // An insert may meet a row that was not matched, by another key or in a race. In Oracle that is an error.
  const newValue = (index: number): Expr => {
    const flag = column(rows, matched.alias);
    const failure = port.engine.fail('unique constraint violated', flag);
    return caseOf(flag, [[1, column(rows, updated[index]!.alias)]], failure);
  };
  const offered = inserted.map((item) => ({ expr: column(rows, item.alias) }));
  const offeredKey = keyNames.map(
    (name) => offered[insert.slots.findIndex((slot) => slot.name === name)]!.expr,
  );
  const head = insertInto(target, insert.slots);

  if (port.engine.has.has('ON CONFLICT')) {
    const isOwn = allOf(
      keyNames.map((name, index) =>
        operation('=', [offeredKey[index]!, column(plainName('excluded'), name)]),
      ),
    );
    const values = select(
      updated.map((_, index) => ({ expr: newValue(index) })),
      [table(rows)],
      { where: isOwn },
    );
    const parts = [
      ...head,
      subquery('statement', select(offered, [table(rows)])),
      text('on'),
      text('conflict'),
      group(keyNames.map((name) => text(name.text))),
      text('do update set'),
      group(update.set.map((each) => each.target)),
      text('='),
      subquery('scalar', values),
    ];
    return {
      query: {
        ...command(port.at, ...parts),
        with: { recursive: false, ctes: [{ name: rows, modifier: 'materialized', query }] },
      },
    };
  }

  const own = ownName(target);
  const set = update.set.map((each, index) => qualified({ ...each, value: newValue(index) }, own));
  const fenced = { ...query, limit: { count: integer(port.dialect.limits.allRows!) } };
  const statement = [
    ...head,
    subquery('statement', select(offered, [view(fenced, rows)])),
    ...onDuplicateKey(set),
  ];
  return counted(port, parts, statement);
}

/**
 * An upsert tries to insert a matched row too, so it needs the required columns that the INSERT
 * leaves out.
 */
function withRequiredColumns(
  port: Port,
  { target, insert }: MergeParts,
): NonNullable<MergeParts['insert']> {
  const added = targetColumnsFor(port, target, undefined).filter(
    ({ schema }) => schema!.hasNoDefault && !insert!.slots.some((each) => each.schema === schema),
  );
  return {
    ...insert,
    slots: [...insert!.slots, ...added],
    values: [...insert!.values, ...added.map(() => NULL)],
  };
}

/**
 * The upsert that one would write by hand, which does not read the table first. Under REPEATABLE READ
 * that read locks the gap of a missing key, so two MERGEs of different keys would deadlock. It serves
 * where the table would take a matched row's INSERT values, but for the key that is matched on.
 */
function directUpsert(port: Port, parts: MergeParts, key: readonly string[]): Expr[] | undefined {
  const { target, source, on, insert, update } = parts as Required<MergeParts>;
  const { table, alias } = target.relation;
  const givenFor = (name: string): Value | undefined =>
    insert.values[insert.slots.findIndex((slot) => slot.name.key === name.toLowerCase())];
  const isSet = (name: string): boolean =>
    update.set.some(
      (each) => each.target.kind === 'column' && each.target.name.key === name.toLowerCase(),
    );
  const takesNull = (name: string): boolean => {
    const { nullable: mayHoldNull, hasNoDefault } = table!.columns.find(
      (each) => each.name === name,
    )!;
    return mayHoldNull || !(givenFor(name)?.nullable ?? hasNoDefault);
  };
  const cannotClash = (name: string): boolean =>
    key.includes(name.toLowerCase()) ||
    isSet(name) ||
    !givenFor(name) ||
    isVolatile(givenFor(name)!.expr);
  const isPlain =
    table &&
    !table.hasChecks &&
    !(update.where || insert.where || readsTable(select([], [source]), target.source)) &&
    !update.set.some(({ value }) => holds(value, Holds.subquery)) &&
    table.columns.every(({ name }) => takesNull(name)) &&
    table.keys.flat().every(cannotClash);
  const set = isPlain && inReadingOrder(update.set, target);
  if (!set) return undefined;

  const own = ownName(target);
  const requalify = (expr: Expr): Expr =>
    mapReferences(expr, (each) => (each.path[0] === alias ? { ...each, path: [own] } : each));
  // The insert may meet a row by another key. In Oracle that is an error.
  const first = column(own, insert.slots.find((slot) => slot.name.key === key[0])!.name);
  const isMatched = caseWhen(requalify(on), 1, port.engine.fail('unique constraint violated', 1));
  const assignments = [
    { target: first, value: caseOf(isMatched, [[1, first]]) },
    ...set.map((each) => qualified({ ...each, value: requalify(each.value) }, own)),
  ];
  const rows = select(
    insert.values.map(({ expr }) => ({ expr })),
    [source],
    { where: ALWAYS },
  );
  return [...insertHead(parts), subquery('statement', rows), ...onDuplicateKey(assignments)];
}

/** The engine counts an updated row twice, so an upsert needs another way to count its rows. */
function counted(
  port: Port,
  parts: MergeParts,
  statement: readonly Expr[],
): PortedStatement | undefined {
  if (port.engine.has.has('RETURNING')) {
    return { query: command(port.at, ...statement, text('returning 1')), count: 'rows' };
  }
  if (!parts.sourceRelation.shape.isSingleRow) return undefined;
  return { query: command(port.at, ...statement), count: 'at most one' };
}
