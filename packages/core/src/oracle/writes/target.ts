// The table that a statement writes, and the values that are stored in its columns.

import { isGrouped } from '../../analyze/shape.js';
import { column, group, holds, subquery } from '../../tree/build.js';
import { allOf, choose, unwrap } from '../../tree/conditions.js';
import {
  Holds,
  type Assignment,
  type Column,
  type Expr,
  type Name,
  type Source,
} from '../../tree/nodes.js';
import { asKind, asText, untyped } from '../convert.js';
import { drawInOrder, drawsIn } from '../expressions/sequences.js';
import { placeOf, portValue } from '../expressions/values.js';
import { declaredType } from '../marks.js';
import { noteZone, warnOfUse } from '../operations/differences.js';
import { rounded } from '../operations/numbers.js';
import { asAlreadyStored } from '../operations/stored-dates.js';
import { onOwnClock } from '../operations/zones.js';
import type { Port } from '../port.js';
import { hasFreeItems, mapColumns } from '../queries/ported.js';
import { portSubquery } from '../queries/query.js';
import { portSource } from '../queries/sources.js';
import { isDefault, listedIn } from '../read/parts.js';
import type { Merge } from '../read/statement.js';
import type { Relation, Scope } from '../resolve/scope.js';
import { usualSpelling } from '../resolve/tables.js';
import { limitsRows } from '../rewrite/views.js';
import type { ColumnSchema } from '../schema.js';
import { callOf, caseWhen, cast, sql } from '../values/template.js';
import {
  isDate,
  isInterval,
  isNull,
  isNumber,
  literalOf,
  valueOf,
  whole,
  type Value,
} from '../values/value.js';
import { asDeclared } from './declared-types.js';

/** The table that a statement writes. */
export interface Target {
  readonly source: Source;
  readonly relation: Relation;
}

/** A column that is written. */
export interface TargetColumn {
  readonly name: Name;
  readonly schema: ColumnSchema | undefined;
  readonly target: Target;
}

export function portTarget(written: Source, scope: Scope): Target {
  return { source: portSource(written, scope), relation: scope.relations.at(-1)! };
}

export function targetColumnOf(port: Port, target: Target, name: Name): TargetColumn {
  const { table } = target.relation;
  const named = table?.columns.filter((each) => each.name.toLowerCase() === name.key) ?? [];
  const schema = named.find((each) => each.name === usualSpelling(name)) ?? named[0];
  port.found.hasUnknownNames ||= !!table && !schema;
  return { name: port.name(schema?.name ?? usualSpelling(name)), schema, target };
}

/** Whether a column is a date in a unique key, on an engine that stores a date in several forms. */
export function isStoredDateKey({ engine }: Port, { schema, target }: TargetColumn): boolean {
  const isKey = target.relation.table?.keys.some((key) => key.includes(schema?.name ?? ''));
  return !!engine.storedDates && schema?.kind === 'date' && !schema.mark && !!isKey;
}

/**
 * Converts a value for storing in a column. For a key it also keeps out NULL, and a second form of
 * a date that is already stored.
 */
export function storable(
  port: Port,
  given: Value,
  slot: TargetColumn | undefined,
  isReadBack = false,
): Value {
  const isZoned =
    slot?.schema?.traits?.includes('time zone') || slot?.schema?.mark?.type.endsWith('TIME ZONE');
  const value = converted(port, isZoned ? given : onOwnClock(port, given), slot, isReadBack);
  if (!slot?.schema || isDefault(value.expr)) return value;
  const origin = { table: slot.target.relation.table!.name, column: slot.schema };
  noteZone(port, { origin });
  if (mayHaveTime(given)) warnOfUse(port, { origin }, 'storing a time');
  const stored =
    isStoredDateKey(port, slot) && !isNull(value)
      ? asAlreadyStored(port, value, slot.target.source, slot.name)
      : value;
  if (!slot.schema.isNullableKey || !stored.nullable) return stored;
  const failure = port.engine.fail('cannot insert NULL into', port.text(slot.schema.name));
  return valueOf(stored.kind, sql`coalesce(${stored}, ${failure})`);
}

/** Whether a date may have a time of day, as SYSDATE, a bound Date or a timestamp column may. */
function mayHaveTime(value: Value): boolean {
  if (!isDate(value) || isNull(value) || value.isMidnight) return false;
  return !String(literalOf(value)).endsWith(' 00:00:00');
}

/** Converts a value to the column's type, and rounds it to the column's scale. */
function converted(
  port: Port,
  value: Value,
  slot: TargetColumn | undefined,
  isReadBack: boolean,
): Value {
  const { kind = 'other', scale = kind === 'integer' ? 0 : undefined } = slot?.schema ?? {};
  const type = slot?.schema?.isBoolean ? undefined : declaredType(slot?.schema);
  if (type && !isDefault(value.expr) && !isNull(value) && value.kind !== 'unknown') {
    return { ...asDeclared(port, value, slot!.schema!, type), stored: undefined };
  }
  if (isInterval(value) && !isNull(value)) {
    throw port.refusal(
      'UNSUPPORTED_SHAPE',
      'An interval cannot be stored. Store its length as a number.',
    );
  }
  if (isDefault(value.expr)) return value;
  if (slot?.schema?.isBoolean && value.kind !== 'unknown') {
    return valueOf('unknown', sql`${asKind(port, value, 'integer')} <> 0`, value);
  }
  const { typeName } = slot?.schema ?? {};
  if (typeName && value.kind === 'text') return valueOf('unknown', cast(value, typeName), value);
  if (kind === 'other' || isNull(value)) {
    return { ...untyped(port, value, `stored in ${slot?.name.key}`), stored: undefined };
  }
  if (value.kind === 'unknown' && kind !== 'date') {
    return value.isParameter && kind === 'text' ? asText(port, value) : value;
  }
  const alike = { ...asKind(port, value, kind), stored: undefined };
  const needsRounding =
    isReadBack || port.engine.ignoresScale || (kind === 'integer' && port.engine.truncatesOnStore);
  return isNumber({ kind }) && scale !== undefined && needsRounding
    ? rounded(port, 'round', alike, whole(scale))
    : alike;
}

/** Ports the values for some columns, drawing from a sequence in the order that the engine evaluates them. */
export function portStored(
  written: readonly Expr[],
  slots: readonly (TargetColumn | undefined)[],
  { relation }: Target,
  scope: Scope,
): Value[] {
  const { port } = scope;
  const positionOf = (expr: Expr): number =>
    relation.table?.columns.indexOf(slots[written.indexOf(expr)]!.schema!) ?? 0;
  // PostgreSQL goes by the order of the table's columns.
  const isReordered = port.dialect.syntax.postgres && drawsIn(written, scope).length > 1;
  if (isReordered && !relation.table) {
    throw port.refusal(
      'NEEDS_COLUMN_LIST',
      "With a sequence written twice, the order of the table's columns must be known. Pass the schema.",
    );
  }
  const inOrder = isReordered ? written.toSorted((a, b) => positionOf(a) - positionOf(b)) : written;
  return written.map((expr, index) =>
    drawInOrder(expr, inOrder, scope.at(placeOf(expr)), (here) =>
      storable(here.port, portValue(expr, here), slots[index]),
    ),
  );
}

export function portAssignments(
  set: readonly Assignment[],
  target: Target,
  scope: Scope,
): Assignment[] {
  const { port } = scope;
  const targetColumnsOf = (written: Expr): TargetColumn[] =>
    listedIn(written).map((each) => targetColumnOf(port, target, (each as Column).name));
  if (!port.engine.has.has('SET to DEFAULT') && set.some(({ value }) => isDefault(value))) {
    throw port.lacks('Setting a column to DEFAULT', 'Write the value.');
  }
  const isList = (each: Assignment): boolean => listedIn(each.target).length > 1;
  const single = set.filter((each) => !isList(each));
  const slots = single.map((each) => targetColumnsOf(each.target)[0]!);
  const values = portStored(
    single.map(({ value }) => value),
    slots,
    target,
    scope,
  );
  return [
    ...slots.map(({ name }, index) => ({
      target: column(undefined, name),
      value: values[index]!.expr,
    })),
    ...set
      .filter(isList)
      .flatMap((each) => portList(targetColumnsOf(each.target), each.value, scope)),
  ];
}

/** `SET (a, b) = (SELECT ...)`. Where the engine lacks it, each column gets the subquery to itself. */
function portList(slots: readonly TargetColumn[], written: Expr, scope: Scope): Assignment[] {
  const { port } = scope;
  const inner = unwrap(written);
  const given = inner.kind === 'subquery' ? portSubquery(inner, scope, 'scalar') : undefined;
  if (!given?.isComplete || given.columns.length !== slots.length) {
    throw port.refusal(
      'NEEDS_COLUMN_LIST',
      'A list of columns is set from a subquery with one listed column for each. Correct it.',
    );
  }
  const ported = mapColumns(port, given, (value, index) => {
    // In a subquery, PostgreSQL would take a NULL with no type for text.
    const { kind = 'other', isBoolean } = slots[index]!.schema ?? {};
    return isNull(value) && kind !== 'other' && !isBoolean
      ? port.nullOf(kind)
      : storable(port, value, slots[index]);
  });
  const targets = slots.map(({ name }) => column(undefined, name));
  if (port.engine.has.has('SET of a list')) {
    return [{ target: group(targets), value: subquery('scalar', ported.query) }];
  }
  const { query } = ported;
  if (!hasFreeItems(query)) {
    throw port.lacks(
      'Setting a list of columns from this subquery',
      'Set each column from a subquery of its own.',
    );
  }
  // An aggregate among the other items is what makes the block one row.
  const having =
    query.having ??
    (isGrouped(query) ? sql`${callOf('count', [1], Holds.aggregate)} >= 0` : undefined);
  // Which row a LIMIT or ROWNUM keeps can depend on the columns that are read, so each copy reads
  // them all.
  const read = limitsRows(query) ? query.items.filter(({ expr }) => holds(expr, Holds.column)) : [];
  const isRead = allOf(read.map(({ expr }) => sql`${choose(sql`${expr} is null`, 1, 0)} < 2`));
  return query.items.map(({ expr, alias }, index) => ({
    target: targets[index]!,
    value: subquery('scalar', {
      ...query,
      having,
      items: [{ expr: isRead ? caseWhen(isRead, expr) : expr, alias }],
    }),
  }));
}

/** The parts of a MERGE, each ported. */
export interface MergeParts {
  readonly written: Merge;
  readonly target: Target;
  readonly source: Source;
  readonly sourceRelation: Relation;
  readonly on: Expr;
  readonly update?: { readonly set: readonly Assignment[]; readonly where?: Expr };
  readonly insert?: {
    readonly slots: readonly TargetColumn[];
    readonly values: readonly Value[];
    readonly where?: Expr;
  };
}
