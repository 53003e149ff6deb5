// Oracle's DDL in PostgreSQL's. Each mark is kept as a comment.

import type { DdlEngine, SequenceDdl } from '../../ddl/engine.js';
import { checksRows, DdlPrinter, differenceOf, isSame, words } from '../../ddl/print.js';
import { startOf } from '../../ddl/sequences.js';
import {
  OURS,
  type ColumnDefinition,
  type SequenceDefinition,
  type TableDefinition,
} from '../../oracle/definitions.js';
import { typeOf } from '../../oracle/engine-types.js';
import { writeComment, writeMark } from '../../oracle/marks.js';
import { fitsInteger, type OracleType } from '../../oracle/types.js';
import { callOf, chain, sql } from '../../oracle/values/template.js';
import { text } from '../../tree/build.js';
import { Holds } from '../../tree/nodes.js';
import { postgres as dialect } from './dialect.js';
import { porting } from './porting.js';

const print = new DdlPrinter(dialect);
const { string } = porting;

function storage(type: OracleType): string {
  const { name, family, length, precision = 38, scale } = type;
  switch (family) {
    case 'text':
      return `${length ? `varchar(${length})` : 'text'} collate "C"`;
    case 'number':
      if (fitsInteger(type)) return fitsInteger(type, 9) ? 'integer' : 'bigint';
      if (scale === undefined) return 'numeric';
      return `numeric(${Math.max(precision, scale, precision - scale)},${Math.max(scale, 0)})`;
    case 'timestamp':
      return `timestamp(${Math.min(scale!, 6)})${name.includes('ZONE') ? ' with time zone' : ''}`;
    default:
      return {
        float: 'double precision',
        bytes: 'bytea',
        date: 'timestamp(0)',
        boolean: 'boolean',
        months: 'integer',
        seconds: 'numeric',
      }[family];
  }
}

/** A dollar-quoted string, which means the same under every setting. */
function dollarQuoted(content: string): string {
  let tag = '$_$';
  while (`${content}$`.includes(tag)) tag = tag.replace('_', '__');
  return tag + content + tag;
}

function comments(before: TableDefinition | undefined, after: TableDefinition): string[] {
  const own = print.name(after.name);
  type Commented = Pick<TableDefinition | ColumnDefinition, 'comment' | 'mark'>;
  const comment = (subject: string, old: Commented | undefined, now: Commented): string[] =>
    old?.comment === now.comment && isSame(old?.mark, now.mark)
      ? []
      : [`comment on ${subject} is ${string(writeComment(now.comment, now.mark))}`];
  return [
    ...comment(`${after.query ? 'view' : 'table'} ${own}`, before, after),
    ...after.columns.flatMap((column) => {
      const old = before?.columns.find(({ name }) => name === (column.formerName ?? column.name));
      // The marks of a view's columns are in the view's own.
      const mark = after.query ? undefined : column.mark;
      return comment(
        `column ${own}.${print.name(column.name)}`,
        after.query ? { comment: old?.comment } : old,
        { ...column, mark },
      );
    }),
  ];
}

/** CREATE OR REPLACE cannot change a view's columns. If it would, the view is made anew, with the same grants. */
function replaceView(name: string, create: string): string {
  const own = print.name(name);
  return `do ${dollarQuoted(`
declare statement text := ${dollarQuoted(create)}; grants text[];
begin
  execute statement;
exception when invalid_table_definition then
  grants := array(
    select format('grant %s on %s to %s', privilege_type, cast(oid as regclass),
      case grantee when 0 then 'public' else cast(cast(grantee as regrole) as text) end)
    from pg_class, aclexplode(relacl) where oid = cast(${string(own)} as regclass));
  drop view ${own};
  foreach statement in array statement || grants loop execute statement; end loop;
end
`)}`;
}

function alterColumn(old: ColumnDefinition, now: ColumnDefinition): string[] {
  const family = ({ storage: type }: ColumnDefinition): string =>
    typeOf(type).kind.replace(/integer|float/, 'decimal');
  const isRetyped = old.storage !== now.storage;
  return [
    (isRetyped || old.default !== now.default) && !now.generated && 'drop default',
    // A column changes its family only while it is empty.
    isRetyped && words(`type ${now.storage}`, family(old) !== family(now) && 'using null'),
    (isRetyped || old.default !== now.default) && now.default && `set default ${now.default}`,
    !old.notNull !== !now.notNull && `${now.notNull ? 'set' : 'drop'} not null`,
  ].flatMap((clause) => (clause ? [`alter column ${print.name(now.name)} ${clause}`] : []));
}

function alterTable(before: TableDefinition, after: TableDefinition): string[] {
  const { columns, constraints, indexes, renamedKeys } = differenceOf(before, after);
  const alter = `alter table ${print.name(after.name)}`;
  const renames = [
    ...columns.changed
      .filter(([old, now]) => old.name !== now.name)
      .map((pair) => ['column', ...pair] as const),
    ...renamedKeys.map((pair) => ['constraint', ...pair] as const),
  ];
  // A foreign key goes before the key that it refers to.
  const dropped = constraints.dropped.toSorted((a, b) => Number(!a.parent) - Number(!b.parent));
  const clauses = [
    ...dropped.map(({ name }) => `drop constraint ${print.name(name)}`),
    // A virtual column goes before those that it reads.
    ...columns.dropped
      .toSorted((a, b) => Number(!a.generated) - Number(!b.generated))
      .map(({ name }) => `drop column ${print.name(name)}`),
    ...columns.changed.flatMap(([old, now]) => alterColumn(old, now)),
    ...columns.added.map(
      (each) => `add column ${print.name(each.name)} ${print.column(each, 'stored')}`,
    ),
    ...constraints.added.map((each) => `add ${print.constraint(each)}`),
  ];
  return [
    ...renames.map(
      ([kind, old, now]) =>
        `${alter} rename ${kind} ${print.name(old.name)} to ${print.name(now.name)}`,
    ),
    ...indexes.dropped.map(({ name }) => `drop index ${print.name(name)}`),
    ...(clauses.length > 0 ? [`${alter} ${clauses.join(', ')}`] : []),
    ...indexes.added.map((each) => print.createIndex(after.name, each)),
    ...comments(before, after),
  ];
}

function sequenceOptions({ increment, min, max, cycles }: SequenceDefinition): string {
  return `increment by ${increment} minvalue ${min} maxvalue ${max} ${cycles ? '' : 'no '}cycle`;
}

function sequenceComment({ name, mark }: SequenceDefinition): string {
  return `comment on sequence ${print.name(name)} is ${string(writeComment(undefined, mark))}`;
}

const sequences: SequenceDdl = {
  create: (sequence) => [
    `create sequence ${print.name(sequence.name)} start with ${sequence.next} ${sequenceOptions(sequence)}`,
    ...(sequence.mark ? [sequenceComment(sequence)] : []),
  ],
  alter(before, after, restarts) {
    const alter = `alter sequence ${print.name(before.name)}`;
    if (before.name !== after.name) {
      return [`${alter} rename to ${print.name(after.name)}`, sequenceComment(after)];
    }
    const [own, start] = [`cast(${string(print.name(before.name))} as regclass)`, startOf(after)];
    return [
      words(`${alter} start with ${start} ${sequenceOptions(after)}`, restarts && 'restart'),
      // In Oracle a new increment also applies to the first value.
      ...(before.increment === after.increment
        ? []
        : [
            `select setval(${own}, ${start}, ${`${start}` !== after.next}) where pg_sequence_last_value(${own}) is null`,
          ]),
    ];
  },
  drop: ({ name }) => [
    `drop sequence ${name.startsWith(OURS) ? 'if exists ' : ''}${print.name(name)}`,
  ],
};

const functionOf = (trigger: string): string => print.name(`${OURS}${trigger}`);

export const ddl: DdlEngine = {
  string,
  porting: {
    // An index and a generated column take only immutable functions, and `concat` is not one.
    concatAll: (parts) =>
      chain(
        '||',
        parts.map((part) => sql`coalesce(${part}, '')`),
      ),
    // With its name as text, a sequence can be dropped and made again under a default, as in Oracle.
    sequence: (name, which) =>
      callOf(
        which,
        [text(name.startsWith(`"${OURS}`) ? string(name) : `cast(${string(name)} as text)`)],
        Holds.unknownCall,
      ),
  },
  maxNameBytes: 63,
  systemColumns: ['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid'],
  storage,
  canRefer: (child, parent) =>
    typeOf(parent).kind !== 'integer' || typeOf(child).kind === 'integer',
  defers: ['primary key', 'unique', 'foreign key'],
  notValid: 'not valid',
  // Two arrays are equal if both hold a NULL.
  nullsAsValues: (keys, where) => ({
    keys: keys.map((key) => ({ sql: `(array[${key}])` })),
    where,
  }),
  keepsComments: true,

  createTable: (table) => [
    print.createTable(table.name, [
      ...table.columns.map((each) => `${print.name(each.name)} ${print.column(each, 'stored')}`),
      ...table.constraints.map((each) => print.constraint(each)),
    ]),
    ...table.indexes.map((each) => print.createIndex(table.name, each)),
    ...comments(undefined, table),
  ],
  alterTable,
  dropTable: ({ name, triggers }, cascades) => [
    words(`drop table ${print.name(name)}`, cascades && 'cascade'),
    ...triggers
      .filter(({ mark }) => mark)
      .map((each) => `drop function if exists ${functionOf(each.name)}()`),
  ],
  viewsFixTypes: true,
  createView(view, replaces) {
    const own = print.name(view.name);
    const create = words(
      `create or replace view ${own} as ${view.query}`,
      checksRows(view) && 'with check option',
    );
    return [replaces ? replaceView(view.name, create) : create, ...comments(undefined, view)];
  },

  triggers: {
    assign: (target, value) => `${target} := ${value};`,
    repeatUntil: (statement, condition) => `loop ${statement} exit when ${condition}; end loop;`,
    watchesColumns: true,
  },
  createTrigger(table, { name, mark }, bodies) {
    const branches = bodies.map(
      ({ event, statements }) => `if tg_op = '${event.toUpperCase()}' then ${statements} end if; `,
    );
    const events = bodies.map(({ event, watched }) =>
      words(event, event === 'update' && watched && `of ${watched.map(print.name).join(', ')}`),
    );
    const on = `on ${print.name(table)}`;
    return [
      `create or replace function ${functionOf(name)}() returns trigger language plpgsql set search_path from current as ${dollarQuoted(`begin ${branches.join('')}return new; end`)}`,
      `create trigger ${print.name(name)} before ${events.join(' or ') || 'insert'} ${on} for each row execute function ${functionOf(name)}()`,
      `comment on trigger ${print.name(name)} ${on} is ${string(writeMark(mark!))}`,
    ];
  },
  dropTrigger: (table, { name }) => [
    `drop trigger ${print.name(name)} on ${print.name(table)}`,
    `drop function if exists ${functionOf(name)}()`,
  ],
  sequences,
  asOne: (statements) =>
    `do ${dollarQuoted(`begin ${statements.map((each) => `execute ${dollarQuoted(each)};`).join('\n')} end`)}`,
};
