// Ports ROWID, as the engine's row address or as the table's key.

import { column, plainName } from '../../tree/build.js';
import type { Column, Expr, Name } from '../../tree/nodes.js';
import { nativeText, replaceEach } from '../operations/texts.js';
import type { Port } from '../port.js';
import { oracleName } from '../read/parts.js';
import type { ColumnSchema } from '../schema.js';
import { quoted } from '../values/template.js';
import { foldedStrictly, valueOf, type Value } from '../values/value.js';
import type { Scope } from './scope.js';
import { findTable, identifyingKey, keyFor } from './tables.js';

const SEPARATOR = '~,';

/** The ROWID of a table's row: its address, or else its key. */
export function rowidOfTable(port: Port, path: readonly Name[], alias: Name): Value {
  const { engine } = port;
  const table = findTable(port, path);
  const key =
    keyFor(port, path) ?? (engine.prefersKeyAsRowid && table ? identifyingKey(table) : undefined);
  if (!key) {
    if (engine.rowAddress && (table?.hasRowAddress ?? true)) {
      return engine.rowAddress(port, (name) => column(alias, plainName(name)));
    }
    const message = `On ${port.dialect.title} this table's rows have no address, so ROWID stands for its key, and none is known. Give the table a primary key, or name one in the \`keys\` option.`;
    throw port.refusal('NEEDS_KEYS', message);
  }
  const parts = key.map((name) => {
    const kind: ColumnSchema['kind'] =
      table?.columns.find((each) => each.name === name)?.kind ?? 'other';
    return valueOf(kind === 'other' ? 'unknown' : kind, column(alias, port.name(name)));
  });
  if (parts.length === 1 && parts[0]!.kind !== 'date') {
    return { ...parts[0]!, address: { columns: [], open: () => undefined } };
  }
  // A composite or date key becomes one text. Its parts are in the engine's own format, so that the
  // engine can read them back.
  const texts = parts.map((part) => {
    const written = part.kind === 'text' ? part : valueOf('text', nativeText(port, part));
    return replaceEach(port, written, [['~', '~-']]);
  });
  const open = (rowid: Value): Expr[] | undefined =>
    rowid.constant &&
    parts.map((_, index) => {
      const part = foldedStrictly(
        `part ${index} of ${key.join()}`,
        [rowid],
        (all) => all.split(SEPARATOR)[index]?.replaceAll('~-', '~') ?? null,
      );
      return port.binds.add(part!, undefined, port.context);
    });
  const expr = engine.concat(texts.flatMap((each) => [each, quoted(SEPARATOR)]));
  return { ...valueOf('text', expr), address: { columns: parts.map((part) => part.expr), open } };
}

export function isRowid(expr: Expr): boolean {
  return expr.kind === 'column' && oracleName(expr.name) === 'ROWID';
}

/** Resolves a reference to ROWID. A view's own column of that name takes precedence. */
export function portRowid(reference: Column, scope: Scope): Value {
  const candidates = scope.named(reference.path);
  if (candidates.length === 0 && scope.outer) return portRowid(reference, scope.outer);
  if (candidates.length !== 1) {
    throw scope.port.refusal(
      'UNREADABLE_SQL',
      'This ROWID is not that of one table. Qualify it with the table.',
    );
  }
  const relation = candidates[0]!;
  const own = relation.table ? undefined : relation.field(reference.name);
  return scope.valueOf(own ?? { name: 'ROWID', value: relation.rowid() }, relation);
}
