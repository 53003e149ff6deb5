// ALTER TABLE. Each clause changes the table's definition, and the engine then makes all the changes at once.

import {
  allConstraints,
  isOurs,
  named,
  type ColumnDefinition,
  type TableDefinition,
} from '../oracle/definitions.js';
import {
  declaredType,
  isLowerCase,
  nativeName,
  type ConstraintDefinition,
} from '../oracle/marks.js';
import { drawsFromSequence } from '../oracle/read/fragments.js';
import { isBlankPadded } from '../oracle/types.js';
import {
  addColumns,
  findColumn,
  isNullDefault,
  modifyColumn,
  withClauses,
  withColumn,
} from './columns.js';
import {
  addConstraints,
  enable,
  findConstraint,
  isKey,
  probeRows,
  refersTo,
  withAdopted,
  withDisabled,
  withoutConstraints,
} from './constraints.js';
import { RowExpressions } from './fragments.js';
import type { Migration } from './migration.js';
import { withParentTypes } from './parent-types.js';
import { isSame } from './print.js';
import type { Alteration, ConstraintReference, Elements } from './read/syntax.js';
import { changeTable, dropIdentities, releaseChildren, renameInChildren } from './tables.js';
import { dropTrigger, installTrigger } from './triggers.js';

export function alterTable(
  migration: Migration,
  before: TableDefinition,
  alterations: readonly Alteration[],
): void {
  if (alterations.length === 0) return;
  if (before.query) {
    throw migration.rejection(942, `${before.name.toUpperCase()} is a view, and not a table.`);
  }
  const onlyAddsColumns = alterations.every(
    (each) => each.action === 'add' && each.constraints.length === 0,
  );
  if (migration.ddl.rebuildsTables && !onlyAddsColumns) migration.needWhole(before);
  Object.assign(migration.errorNumbers, { 957: 1430, 1400: 2296, 1438: 1440, 12899: 1441 });
  const after = alterations.reduce((table, each) => alter(migration, table, each), before);
  const formerOf = ({ name, formerName = name }: ColumnDefinition): ColumnDefinition | undefined =>
    named(before.columns, formerName);
  const retyped = after.columns.filter(
    (each) => formerOf(each) && formerOf(each)!.mark?.type !== each.mark?.type,
  );
  // A trigger was ported for the old types, and must not fire while a CHAR is padded.
  const triggers =
    retyped.length > 0
      ? before.triggers.filter(({ mark }) => mark && !mark.inline && !mark.disabled)
      : [];
  aroundForeignKeys(migration, before, after);
  dropIdentities(
    migration,
    before.columns.filter(
      (old) => !after.columns.some((each) => formerOf(each) === old && each.mark?.identity),
    ),
  );
  for (const each of triggers) dropTrigger(migration, after, each);
  for (const each of retyped) if (isBlankPadded(declaredType(each))) pad(migration, after, each);
  for (const { name, mark } of triggers) {
    installTrigger(migration, migration.table(after.name), name, mark!.text, false);
  }
}

/**
 * The servers do not change the type of a column in a foreign key. So such a key is dropped first and added
 * again afterwards, when its child's column may have to follow the parent's new type.
 */
function aroundForeignKeys(
  migration: Migration,
  before: TableDefinition,
  after: TableDefinition,
): void {
  const isRetyped = (name: string): boolean =>
    named(before.columns, name)?.storage !== named(after.columns, name)?.storage &&
    !!named(after.columns, name);
  const isHeld =
    (table: TableDefinition) =>
    (each: ConstraintDefinition): boolean =>
      !migration.ddl.rebuildsTables &&
      ((table.name === before.name && !!each.parent && each.columns.some(isRetyped)) ||
        (refersTo(before)(each) && each.parent!.columns.some(isRetyped)));
  const held = [before, ...migration.childrenOf(before)].flatMap((table) =>
    table.constraints.filter(isHeld(table)).map((each) => [table.name, each] as const),
  );
  const change = (name: string, how: (table: TableDefinition) => TableDefinition): void => {
    const table = migration.findTable(name) ?? before;
    changeTable(migration, table, how(table));
  };
  for (const [name, key] of held) {
    change(name, (table) => withoutConstraints(table, (each) => each.name === key.name));
  }
  change(before.name, () =>
    withoutConstraints(after, (each) => held.some(([, key]) => key === each)),
  );
  for (const [name, key] of held) change(name, (table) => enable(migration, table, key));
}

function alter(
  migration: Migration,
  table: TableDefinition,
  alteration: Alteration,
): TableDefinition {
  switch (alteration.action) {
    case 'add':
      return add(migration, table, alteration);
    case 'modify': {
      const modified = alteration.columns.reduce(
        (each, spec) => modifyColumn(migration, each, spec),
        table,
      );
      return addConstraints(migration, modified, alteration.constraints);
    }
    case 'drop columns':
      return dropColumns(migration, table, alteration.names, alteration.cascades);
    case 'rename column':
      return renameColumn(migration, table, alteration.from, alteration.to);
    case 'rename constraint':
      return renameConstraint(migration, table, alteration.from, alteration.to);
    case 'enable': {
      if (requiredColumn(table, alteration.constraint)) return table;
      const constraint = findConstraint(migration, table, alteration.constraint);
      if (!table.constraints.includes(constraint)) {
        return enable(migration, table, constraint, alteration.skipsValidation);
      }
      if (!alteration.skipsValidation) probeRows(migration, table, table, constraint);
      return table;
    }
    default: {
      const { action, constraint, cascades, index } = alteration;
      const rest = release(migration, table, constraint, action === 'disable', cascades);
      if (requiredColumn(table, constraint)) return rest;
      const gone = findConstraint(migration, table, constraint);
      const isAdopted = table.mark?.adopted?.includes(gone.name);
      return withIndexOfKey(migration, rest, gone, index ?? (isAdopted ? 'keep' : undefined));
    }
  }
}

/** When a key goes, an index that was made before it stays, and one that it made goes, unless KEEP or DROP INDEX says otherwise. */
function withIndexOfKey(
  { print }: Migration,
  table: TableDefinition,
  constraint: ConstraintDefinition,
  fate: 'keep' | 'drop' | undefined,
): TableDefinition {
  if (!isKey(constraint)) return table;
  const { name, columns } = constraint;
  const used = table.indexes.find(({ keys }) =>
    isSame(
      keys.map(({ column }) => column),
      columns,
    ),
  );
  if (fate === 'drop') return { ...table, indexes: table.indexes.filter((each) => each !== used) };
  if (used || fate !== 'keep') return table;
  const keys = columns.map((column) => ({ sql: print.name(column), column }));
  return { ...table, indexes: [...table.indexes, { name, isUnique: true, keys }] };
}

function add(
  migration: Migration,
  table: TableDefinition,
  { columns, constraints }: Elements,
): TableDefinition {
  const taken = columns.find(({ name }) => named(table.columns, name));
  if (taken) {
    throw migration.rejection(1430, `The table already has a column ${taken.name}.`, taken.at);
  }
  const rows = migration.print.name(table.name);
  for (const { name, notNull, default: value, identity, virtual } of columns) {
    const isInKey = constraints.some(
      (each) => each.kind === 'primary key' && each.columns.includes(name),
    );
    if ((notNull || isInKey) && (!value || isNullDefault(value)) && !identity && !virtual) {
      const message = `The table must be empty to get the required column ${name}, which has no default.`;
      migration.probes.push({ rows, errorNum: 1758, message });
    }
    if ((identity || drawsFromSequence(value?.text ?? '')) && !migration.task.engine.sequence) {
      const message = `${migration.task.dialect.title} cannot fill the new column ${name} from a sequence. Add it with no default, and fill it with an UPDATE.`;
      migration.probes.push({ rows, message });
    }
  }
  const typed = withParentTypes(migration, table, { columns, constraints });
  return addConstraints(migration, addColumns(migration, table, typed), constraints);
}

/** The values of a column that has become a CHAR, or a longer one, get their blanks. */
function pad(migration: Migration, table: TableDefinition, { name }: ColumnDefinition): void {
  const { print } = migration;
  const expressions = new RowExpressions(migration, table);
  const padded = expressions.print(
    expressions.stored({ text: `SUBSTR("${name}", 1)`, at: 0 }, name),
  );
  migration.run([`update ${print.name(table.name)} set ${print.name(name)} = ${padded}`]);
}

/** The column whose NOT NULL constraint has this name. */
function requiredColumn(
  { columns }: TableDefinition,
  { name }: ConstraintReference,
): ColumnDefinition | undefined {
  return columns.find(({ mark }) => name && mark?.notNull?.toUpperCase() === name.toUpperCase());
}

/** Drops or disables a constraint, and with CASCADE the foreign keys that depend on it. */
function release(
  migration: Migration,
  table: TableDefinition,
  reference: ConstraintReference,
  disables: boolean,
  cascades: boolean,
): TableDefinition {
  const required = requiredColumn(table, reference);
  if (required && disables) {
    throw migration.lacks(
      'Disabling a NOT NULL constraint',
      'Use MODIFY with NULL, and later with NOT NULL.',
    );
  }
  if (required) {
    return withClauses(migration, table, { name: required.name, at: 0, notNull: false });
  }
  const constraint = findConstraint(migration, table, reference);
  const own = table.constraints.filter(refersTo(table, constraint));
  const failure = migration.rejection(
    disables ? 2297 : 2273,
    `Foreign keys depend on ${constraint.name.toUpperCase()}. Add CASCADE.`,
  );
  if (own.length > 0 && !cascades) throw failure;
  releaseChildren(
    migration,
    table,
    constraint,
    disables ? 'disable' : 'drop',
    cascades ? undefined : failure,
  );
  const gone = [...own, constraint];
  return disables
    ? gone.reduce(withDisabled, table)
    : withoutConstraints(table, (each) => gone.includes(each));
}

/** A constraint goes with its columns. One that has other columns too needs CASCADE CONSTRAINTS. */
function dropColumns(
  migration: Migration,
  table: TableDefinition,
  written: readonly string[],
  cascades: boolean,
): TableDefinition {
  migration.needWhole(table);
  const names = written.map((each) => findColumn(migration, table, each).name);
  const isDropped = (name: string): boolean => names.includes(name);
  const isRead = (sql = ''): boolean =>
    migration.print.columnsIn(sql, table.columns).some(isDropped);
  if (table.columns.every(({ name }) => isDropped(name))) {
    throw migration.rejection(12983, 'A table must keep one column.');
  }
  const reader = table.columns.find(({ name, generated }) => !isDropped(name) && isRead(generated));
  if (reader) {
    throw migration.rejection(
      54031,
      `The virtual column ${reader.name.toUpperCase()} reads this column.`,
    );
  }
  const isReferredTo = ({ parent }: ConstraintDefinition): boolean =>
    !!parent?.columns.some(isDropped);
  const references = migration.childrenOf(table).flatMap(allConstraints).filter(refersTo(table));
  if (!cascades && references.some(isReferredTo)) {
    throw migration.rejection(
      12992,
      'A foreign key refers to this column. Add CASCADE CONSTRAINTS.',
    );
  }
  let rest = table;
  for (const { name, columns } of allConstraints(table).filter(
    (each) => !isOurs(each) && each.columns.some(isDropped),
  )) {
    if (!cascades && !columns.every(isDropped)) {
      throw migration.rejection(
        12991,
        `The constraint ${name.toUpperCase()} has other columns too. Add CASCADE CONSTRAINTS.`,
      );
    }
    if (named(allConstraints(rest), name)) {
      rest = release(migration, rest, { name }, false, cascades);
    }
  }
  return {
    ...rest,
    columns: rest.columns.filter(({ name }) => !isDropped(name)),
    indexes: rest.indexes.filter(
      ({ keys, where }) => !isRead(where) && !keys.some(({ sql }) => isRead(sql)),
    ),
  };
}

function renameColumn(
  migration: Migration,
  table: TableDefinition,
  from: string,
  to: string,
): TableDefinition {
  migration.needWhole(table);
  const old = findColumn(migration, table, from);
  const name = migration.newName(to);
  if (named(table.columns, to) && named(table.columns, to) !== old) {
    throw migration.rejection(957, `The table already has a column ${to}.`);
  }
  const inList = (columns: readonly string[]): string[] =>
    columns.map((each) => (each === old.name ? name : each));
  const inSql = <Sql extends string | undefined>(sql: Sql): Sql =>
    (sql && migration.print.renameIn(sql, old.name, name)) as Sql;
  const inParent = (parent: NonNullable<ConstraintDefinition['parent']>): typeof parent => ({
    ...parent,
    columns: inList(parent.columns),
  });
  const inConstraint = (each: ConstraintDefinition): ConstraintDefinition => ({
    ...each,
    columns: inList(each.columns),
    condition: inSql(each.condition),
    parent: refersTo(table)(each) ? inParent(each.parent!) : each.parent,
  });
  renameInChildren(migration, table, inParent);
  const mark = old.mark && { ...old.mark, quoted: isLowerCase(to) || undefined };
  const { columns } = withColumn(table, old.name, { ...old, name, formerName: old.name, mark });
  return {
    ...table,
    mark: table.mark && { ...table.mark, disabled: table.mark.disabled?.map(inConstraint) },
    columns: columns.map((each) => ({ ...each, generated: inSql(each.generated) })),
    constraints: table.constraints.map(inConstraint),
    indexes: table.indexes.map((index) => ({
      ...index,
      where: inSql(index.where),
      keys: index.keys.map((key) => ({
        ...key,
        sql: inSql(key.sql),
        column: key.column && inList([key.column])[0],
      })),
    })),
  };
}

function renameConstraint(
  migration: Migration,
  table: TableDefinition,
  from: string,
  to: string,
): TableDefinition {
  const name = migration.newName(to);
  if (named(allConstraints(table), name)) {
    throw migration.rejection(2264, `The name ${to} is already used by a constraint.`);
  }
  const required = requiredColumn(table, { name: from });
  if (required) {
    return withColumn(table, required.name, {
      ...required,
      mark: { ...required.mark!, notNull: nativeName(to) },
    });
  }
  const old = findConstraint(migration, table, { name: from });
  const renamed = (each: ConstraintDefinition): ConstraintDefinition =>
    each === old ? { ...old, name } : each;
  const mark = table.mark && { ...table.mark, disabled: table.mark.disabled?.map(renamed) };
  return withAdopted({ ...table, mark, constraints: table.constraints.map(renamed) }, (names) =>
    names.map((each) => (each === old.name ? name : each)),
  );
}
