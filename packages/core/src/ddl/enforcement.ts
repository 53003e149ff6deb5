// Adds to a table the checks and indexes that make it take the rows that Oracle's would, and no others.
// They follow from the rest of the table, so each change works them out anew. Each has a name that
// changes with what it says, by which the change tells which of them are already there.

import {
  isOurs,
  named,
  OURS,
  type ColumnDefinition,
  type IndexDefinition,
  type TableDefinition,
} from '../oracle/definitions.js';
import { declaredType, type ConstraintDefinition } from '../oracle/marks.js';
import type { OracleType } from '../oracle/types.js';
import { lengthOf, withMark } from './columns.js';
import { isKey, withUnenforced } from './constraints.js';
import { hashOf, type Migration } from './migration.js';

/** `before` is the table as the database has it, if it has it. */
export function enforced(
  migration: Migration,
  given: TableDefinition,
  before?: TableDefinition,
): TableDefinition {
  const { ddl } = migration;
  const key = given.constraints.find(({ kind }) => kind === 'primary key')?.columns ?? [];
  const columns = given.columns.map((column) => {
    const each = withOwnStorage(migration, given, column);
    const notNull = !!each.mark?.notNull || key.includes(each.name);
    return !each.mark || notNull === !!each.notNull ? each : { ...each, notNull };
  });
  const declared = {
    ...given,
    columns,
    constraints: given.constraints.filter((each) => !isOurs(each)),
    indexes: given.indexes.filter((each) => !isOurs(each)),
  };
  let table = ddl.fit?.(declared) ?? declared;
  for (const each of table.constraints) {
    const cause =
      !named(before?.constraints ?? [], each.name) || each.condition
        ? ddl.cannotEnforce?.(each, table)
        : undefined;
    if (cause) table = withUnenforced(migration, table, each, cause);
  }
  const checks = table.columns
    .flatMap((each) => typeChecks(migration, table, each))
    .filter((each) => !ddl.cannotEnforce?.(each, table));
  const indexes = [
    ...partlyNullKeys(migration, table, before),
    ...foreignKeyIndexes(migration, table, before),
  ];
  return {
    ...table,
    constraints: [...table.constraints, ...checks],
    indexes: [...table.indexes, ...indexes],
    triggers: [
      ...table.triggers.filter((each) => !isOurs(each)),
      ...(ddl.ownTriggers?.(table) ?? []),
    ],
  };
}

/**
 * A number that was stored as its parent key is gets its own type back once the foreign key has gone.
 * One that is a key itself does not, since the columns that refer to it are stored in the same way. Nor
 * does one that a virtual column reads.
 */
function withOwnStorage(
  { ddl, print }: Migration,
  { constraints, columns: all }: TableDefinition,
  column: ColumnDefinition,
): ColumnDefinition {
  const { mark, name } = column;
  if (!mark?.storage || declaredType(column)?.family !== 'number') return column;
  const isInKey = constraints.some(
    ({ kind, columns }) => kind !== 'check' && columns.includes(name),
  );
  const isRead = all.some(({ generated = '' }) => print.columnsIn(generated, [column]).length > 0);
  return isInKey || isRead ? column : withMark(ddl, column, { ...mark, storage: undefined });
}

/** A name of ours that shows its subject, as far as 63 bytes allow. */
function stem(role: string, subject: string): string {
  return `${OURS}${role}_${[...subject].slice(0, /^[ -~]*$/.test(subject) ? 36 : 9).join('')}_`;
}

/** The role goes into the CHECK's name, by which its failure gets Oracle's number. */
type Limit = readonly [role: string, condition: string];

/** The CHECKs that hold a column to Oracle's type, where the engine's type takes more. */
function typeChecks(
  migration: Migration,
  table: TableDefinition,
  column: ColumnDefinition,
): ConstraintDefinition[] {
  const { ddl, print } = migration;
  const { name, generated, notNull } = column;
  const type = declaredType(column);
  if (!type) return [];
  const uncut = ddl.cutsVirtualColumns && generated ? `(${generated})` : undefined;
  const limits: (Limit | undefined)[] = [
    limitOf(migration, column, type, uncut),
    uncut && notNull ? ['required', `${uncut} is not null`] : undefined,
  ];
  return limits.flatMap((limit) => {
    if (!limit) return [];
    const [role, condition] = limit;
    return {
      name: stem(role, name) + hashOf(condition, ddl.sharesCheckNames && table.name),
      kind: 'check',
      columns: uncut ? print.columnsIn(uncut, table.columns) : [name],
      condition,
    };
  });
}

/** `uncut` is the SQL for a virtual column's value before the engine's type has cut it. */
function limitOf(
  migration: Migration,
  column: ColumnDefinition,
  type: OracleType,
  uncut: string | undefined,
): Limit | undefined {
  const { ddl, print, task } = migration;
  const { name, family, length, countsBytes, precision = 38, scale } = type;
  const rounded = uncut && name === 'NUMBER' && scale !== undefined && `round(${uncut}, ${scale})`;
  const own = rounded || uncut || print.name(column.name);
  const storage = column.mark!.storage ?? ddl.storage(type);
  // An engine that ignores a scale ignores a length too.
  const isLimitedTo = (size: string): boolean =>
    !uncut && !task.engine.ignoresScale && storage.includes(`(${size})`);
  if (length) {
    const isLimited = isLimitedTo(`${length}`) && !(family === 'text' && countsBytes);
    return isLimited ? undefined : ['length', `${lengthOf(migration, own, type)} <= ${length}`];
  }
  if (name === 'NUMBER' && scale !== undefined && !isLimitedTo(`${precision},${scale}`)) {
    const digits = precision - scale;
    const limit = digits > 18 || digits < 0 ? `1e${digits}` : `1${'0'.repeat(digits)}`;
    if (type.precision || !task.engine.ignoresScale) {
      return ['precision', `${own} > -${limit} and ${own} < ${limit}`];
    }
  }
  if (family === 'boolean' && !task.engine.has.has('Booleans')) {
    return ['precision', `${own} in (0, 1)`];
  }
  const takesText = task.engine.ignoresScale && (family === 'number' || family === 'float');
  return takesText ? ['number', `typeof(${own}) <> 'text'`] : undefined;
}

/** Whether we keep an index of our own for a key. A key that was made elsewhere stays as it is. */
function isKept(role: string, name: string, before: TableDefinition | undefined): boolean {
  if (!before || !named([...before.constraints, ...before.indexes], name)) return true;
  return !!before.mark || before.indexes.some((each) => each.name.startsWith(stem(role, name)));
}

/** In Oracle two rows of `(1, NULL)` clash in a unique key. The engines let them in, so a second index keeps them out. */
function partlyNullKeys(
  migration: Migration,
  table: TableDefinition,
  before?: TableDefinition,
): IndexDefinition[] {
  const { ddl, print } = migration;
  const unique = [
    ...table.constraints
      .filter(({ kind }) => kind === 'unique')
      .map(({ name, columns }) => ({
        name,
        keys: columns.map((column) => ({ sql: print.name(column), column })),
      })),
    ...table.indexes.filter(({ isUnique, where }) => isUnique && !where),
  ];
  return unique.flatMap(({ name, keys }) => {
    const isRequired = keys.map(({ column = '' }) => !!named(table.columns, column)?.notNull);
    if (keys.length < 2 || isRequired.every(Boolean) || !isKept('nulls', name, before)) return [];
    const values = keys.map(({ sql }) => sql);
    const columns = print.columnsIn(values.join(), table.columns);
    const cause = ddl.cannotEnforce?.({ name, kind: 'check', columns }, table);
    if (cause) {
      migration.warn(
        `The key ${name.toUpperCase()} lets in rows that are alike and partly NULL. ${cause}`,
      );
      return [];
    }
    const any = (test: string): string =>
      `(${values.map((each) => `${each} ${test}`).join(' or ')})`;
    const where = isRequired.some(Boolean)
      ? any('is null')
      : `${any('is null')} and ${any('is not null')}`;
    const own = stem('nulls', name) + hashOf(name, columns, isRequired.some(Boolean));
    return [{ name: own, isUnique: true, ...ddl.nullsAsValues(values, where) }];
  });
}

/** MySQL would make these itself, under names that would show as the application's. */
function foreignKeyIndexes(
  migration: Migration,
  table: TableDefinition,
  before?: TableDefinition,
): IndexDefinition[] {
  if (!migration.ddl.indexesForeignKeys) return [];
  const indexed: (readonly (string | undefined)[])[] = [
    ...table.constraints.filter(isKey).map(({ columns }) => columns),
    ...table.indexes.map(({ keys }) => keys.map(({ column }) => column)),
  ];
  return table.constraints.flatMap(({ name, parent, columns }) => {
    const serves = (key: readonly unknown[]): boolean =>
      columns.every((each, index) => key[index] === each);
    if (!parent || indexed.some(serves) || !isKept('fk', name, before)) return [];
    indexed.push(columns);
    const keys = columns.map((column) => ({ sql: migration.print.name(column), column }));
    return [{ name: stem('fk', name) + hashOf(name), isUnique: false, keys }];
  });
}
