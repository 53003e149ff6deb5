// Makes the rows of Oracle's dictionary views from the definitions, with nothing of ours in them.

import {
  allConstraints,
  isOurs,
  named,
  type ColumnDefinition,
  type Definitions,
  type IndexDefinition,
  type TableDefinition,
} from '../oracle/definitions.js';
import { findDictionaryView, type DictionaryView } from '../oracle/dictionary-views.js';
import { declaredType, markedName, type ConstraintDefinition } from '../oracle/marks.js';
import { readTrigger } from '../oracle/read/trigger.js';
import { nearestType } from '../oracle/table-schema.js';
import { spellType } from '../oracle/types.js';
import { isKey, refersTo } from './constraints.js';
import { hashOf } from './migration.js';
import { MAX_SEQUENCE_VALUE } from './sequences.js';

type Row = Record<string, string | number | false | undefined>;

const yes = (holds: unknown): string => (holds ? 'YES' : 'NO');
const y = (holds: unknown): string => (holds ? 'Y' : 'N');
const isGenerated = (name: string): boolean => /^sys_c\d+$/.test(name);

/** No mark keeps the letter case of a constraint or an index, so it is taken to be written as its table was. */
function partName({ mark }: TableDefinition, name: string): string {
  return markedName({ name, mark: isGenerated(name) ? undefined : (mark ?? {}) });
}

/** A view's columns have their marks in the view's own. */
function columnsOf({ columns, mark, query }: TableDefinition): readonly ColumnDefinition[] {
  return query
    ? columns.map((each, index) => ({ ...each, mark: mark?.view?.columns[index] }))
    : columns;
}

const columnName = (table: TableDefinition, name: string): string =>
  markedName(named(table.columns, name) ?? { name });

function columnRow(column: ColumnDefinition, index: number): Row {
  const { mark } = column;
  const type = declaredType(column) ?? nearestType(column.storage);
  const { name, family, length, countsBytes, precision, scale } = type ?? {};
  const isNational = name?.[0] === 'N' && family === 'text';
  const textBytes =
    length &&
    (countsBytes
      ? length
      : Math.min(length * (isNational ? 2 : 4), name!.endsWith('2') ? 4000 : 2000));
  const value = mark
    ? (mark.virtual ?? (mark.identity ? undefined : mark.default))
    : (column.generated ?? column.default);
  return {
    COLUMN_NAME: markedName(column),
    DATA_TYPE: !type
      ? column.storage.toUpperCase()
      : family === 'timestamp'
        ? spellType(type)
        : name,
    DATA_LENGTH:
      textBytes ?? { number: 22, float: 8, date: 7, timestamp: 11 }[family as string] ?? 4000,
    DATA_PRECISION: precision,
    DATA_SCALE: scale,
    NULLABLE: y(!column.notNull),
    COLUMN_ID: index + 1,
    INTERNAL_COLUMN_ID: index + 1,
    DEFAULT_LENGTH: value?.length,
    DATA_DEFAULT: value,
    CHARACTER_SET_NAME: family === 'text' && (isNational ? 'NCHAR_CS' : 'CHAR_CS'),
    CHAR_COL_DECL_LENGTH: family === 'text' && (length ?? 4000),
    CHAR_LENGTH: (family === 'text' && length) || 0,
    CHAR_USED: family === 'text' && !!length && (countsBytes ? 'B' : 'C'),
    DEFAULT_ON_NULL: yes(mark?.onNull),
    IDENTITY_COLUMN: yes(mark?.identity),
    HIDDEN_COLUMN: 'NO',
    VIRTUAL_COLUMN: yes(column.generated),
    USER_GENERATED: 'YES',
  };
}

/** In Oracle a NOT NULL is a CHECK too. */
function constraintsOf(table: TableDefinition): ConstraintDefinition[] {
  const key = table.constraints.find(({ kind }) => kind === 'primary key');
  const required = table.columns.flatMap((column): ConstraintDefinition[] => {
    const isDeclared = column.mark
      ? column.mark.notNull
      : column.notNull && !key?.columns.includes(column.name);
    const name = column.mark?.notNull ?? `sys_c${hashOf(table.name, column.name)}`;
    return isDeclared
      ? [
          {
            name,
            kind: 'check',
            columns: [column.name],
            condition: `"${markedName(column)}" IS NOT NULL`,
          },
        ]
      : [];
  });
  return [...required, ...allConstraints(table).filter((each) => !isOurs(each))];
}

function constraintRow(
  tables: readonly TableDefinition[],
  table: TableDefinition,
  constraint: ConstraintDefinition,
  owner: string,
): Row {
  const { name, kind, condition, parent, options = '' } = constraint;
  const other = parent && named(tables, parent.table);
  const key = other && allConstraints(other).find((each) => refersTo(other, each)(constraint));
  const isEnabled = !table.mark?.disabled?.includes(constraint);
  return {
    CONSTRAINT_NAME: partName(table, name),
    CONSTRAINT_TYPE: { 'primary key': 'P', unique: 'U', 'foreign key': 'R', check: 'C' }[kind],
    SEARCH_CONDITION: condition,
    SEARCH_CONDITION_VC: condition,
    R_OWNER: parent && owner,
    R_CONSTRAINT_NAME: key && partName(other, key.name),
    DELETE_RULE:
      parent && (/on delete (cascade|set null)/i.exec(options)?.[1]?.toUpperCase() ?? 'NO ACTION'),
    STATUS: isEnabled ? 'ENABLED' : 'DISABLED',
    DEFERRABLE: /(?<!not )deferrable/i.test(options) ? 'DEFERRABLE' : 'NOT DEFERRABLE',
    DEFERRED: /deferred/i.test(options) ? 'DEFERRED' : 'IMMEDIATE',
    VALIDATED: isEnabled && !/not valid/i.test(options) ? 'VALIDATED' : 'NOT VALIDATED',
    GENERATED: isGenerated(name) ? 'GENERATED NAME' : 'USER NAME',
    INDEX_NAME: isEnabled && isKey(constraint) && partName(table, name),
  };
}

/** In Oracle each key has an index of its name. */
function indexesOf({ constraints, indexes }: TableDefinition): IndexDefinition[] {
  const ofKeys = constraints.filter(isKey).map(({ name, columns }) => ({
    name,
    isUnique: true,
    keys: columns.map((column) => ({ sql: '', column })),
  }));
  return [...ofKeys, ...indexes.filter((each) => !isOurs(each))];
}

/** A bound that was cut to 64 bits is shown as Oracle's default. */
function asOracleBound(bound: string): string {
  return BigInt(bound) >= MAX_SEQUENCE_VALUE
    ? '9'.repeat(28)
    : BigInt(bound) <= -MAX_SEQUENCE_VALUE
      ? `-${'9'.repeat(27)}`
      : bound;
}

function rowsOf(
  subject: DictionaryView['subject'],
  { tables: all, sequences }: Definitions,
  owner: string,
): Row[] {
  const tables = all.filter(({ query }) => !query);
  const each = (
    those: readonly TableDefinition[],
    rows: (table: TableDefinition) => Row[],
  ): Row[] =>
    those.flatMap((table) => rows(table).map((row) => ({ TABLE_NAME: markedName(table), ...row })));
  switch (subject) {
    case 'TABLES':
      return each(tables, () => [
        {
          STATUS: 'VALID',
          PARTITIONED: 'NO',
          TEMPORARY: 'N',
          SECONDARY: 'N',
          NESTED: 'NO',
          DROPPED: 'NO',
        },
      ]);
    case 'TAB_COLUMNS':
    case 'TAB_COLS':
      return each(all, (table) => columnsOf(table).map(columnRow));
    case 'CONSTRAINTS':
      return each(tables, (table) =>
        constraintsOf(table).map((constraint) => constraintRow(tables, table, constraint, owner)),
      );
    case 'CONS_COLUMNS':
      return each(tables, (table) =>
        constraintsOf(table).flatMap(({ name, kind, columns }) =>
          columns.map((column, index) => ({
            CONSTRAINT_NAME: partName(table, name),
            COLUMN_NAME: columnName(table, column),
            POSITION: kind !== 'check' && index + 1,
          })),
        ),
      );
    case 'INDEXES':
      return each(tables, (table) =>
        indexesOf(table).map(({ name, isUnique, keys }) => ({
          INDEX_NAME: partName(table, name),
          INDEX_TYPE: keys.every(({ column, isDescending }) => column && !isDescending)
            ? 'NORMAL'
            : 'FUNCTION-BASED NORMAL',
          TABLE_TYPE: 'TABLE',
          UNIQUENESS: isUnique ? 'UNIQUE' : 'NONUNIQUE',
          STATUS: 'VALID',
          GENERATED: y(isGenerated(name)),
          CONSTRAINT_INDEX: yes(named(table.constraints.filter(isKey), name)),
        })),
      );
    case 'IND_COLUMNS':
      return each(tables, (table) =>
        indexesOf(table).flatMap(({ name, keys }) =>
          keys.map(({ column, isDescending }, index) => ({
            INDEX_NAME: partName(table, name),
            COLUMN_NAME: column
              ? columnName(table, column)
              : `SYS_NC${String(table.columns.length + index + 1).padStart(5, '0')}$`,
            COLUMN_POSITION: index + 1,
            DESCEND: isDescending ? 'DESC' : 'ASC',
          })),
        ),
      );
    case 'SEQUENCES':
      return sequences.map((sequence) => ({
        SEQUENCE_NAME: markedName({ ...sequence, mark: sequence.mark ?? {} }),
        MIN_VALUE: asOracleBound(sequence.min),
        MAX_VALUE: asOracleBound(sequence.max),
        INCREMENT_BY: sequence.increment,
        CYCLE_FLAG: y(sequence.cycles),
        ORDER_FLAG: 'N',
        CACHE_SIZE: 0,
        LAST_NUMBER: sequence.next,
      }));
    case 'USERS':
      return [{ USERNAME: owner }];
    case 'TRIGGERS':
      return each(tables, (table) =>
        table.triggers
          .filter((trigger) => !isOurs(trigger))
          .map(({ name, mark }) => ({
            TRIGGER_NAME: mark ? readTrigger(mark.text).path.at(-1) : partName(table, name),
            BASE_OBJECT_TYPE: 'TABLE',
            STATUS: mark?.disabled ? 'DISABLED' : 'ENABLED',
          })),
      );
    case 'VIEWS':
      return all.flatMap((view) => {
        const { text = view.query, readOnly } = view.mark?.view ?? {};
        return text
          ? [
              {
                VIEW_NAME: markedName(view),
                TEXT_LENGTH: text.length,
                TEXT: text,
                TEXT_VC: text.slice(0, 4000),
                READ_ONLY: y(readOnly),
              },
            ]
          : [];
      });
  }
}

/** Each row is a list of texts, in the order of the view's columns. */
export function dictionaryRows(
  name: string,
  definitions: Definitions,
  owner: string,
): (string | null)[][] {
  const { subject, columns } = findDictionaryView(name)!;
  const owners: Row = {
    OWNER: owner,
    TABLE_OWNER: owner,
    INDEX_OWNER: owner,
    SEQUENCE_OWNER: owner,
  };
  return rowsOf(subject, definitions, owner).map((row) =>
    columns.map((column) => {
      const value = row[column.name] ?? owners[column.name] ?? false;
      return value === false ? null : String(value);
    }),
  );
}
