// A write to a view that Oracle's DDL made goes to the view's table, whose defaults and triggers we know.

import { nameOf } from '../../analyze/sources.js';
import { markedName } from '../marks.js';
import type { Port } from '../port.js';
import { parseQuery } from '../read/fragments.js';
import type { OracleWrite } from '../read/statement.js';
import { exactName } from '../read/template.js';
import { findTable } from '../resolve/tables.js';

/** Puts the view's query in the place of its name. WITH CHECK OPTION is left to an engine that has it. */
export function withViewInline<Written extends OracleWrite>(written: Written, port: Port): Written {
  const { relation } = written.target;
  const view = relation.kind === 'table' ? findTable(port, relation.path) : undefined;
  const { text, readOnly, checksRows } = view?.mark?.view ?? {};
  if (!view || !text) return written;
  if (readOnly) {
    throw port.rejection(42399, `The view ${markedName(view)} is read-only. Write to its table.`);
  }
  if (checksRows && port.engine.viewsAreReadOnly) {
    throw port.lacks('A write to a view WITH CHECK OPTION', "Write to the view's table.");
  }
  if (checksRows || view.mark?.view?.invalid) return written;
  const query = parseQuery({ text, at: 0 });
  const isListed =
    query.kind === 'select' &&
    query.items.length === view.columns.length &&
    query.items.every(({ expr }) => expr.kind !== 'star');
  const items =
    isListed &&
    query.items.map((item, index) => ({
      ...item,
      alias: exactName(markedName(view.columns[index]!)),
    }));
  const inline = { kind: 'view', query: items ? { ...query, items } : query } as const;
  // A `*` stands for the columns that the table had when the view was made.
  const columns = view.columns.map((each) => exactName(markedName(each)));
  return {
    ...written,
    ...(written.verb === 'insert' && { columns: written.columns ?? columns }),
    target: { ...written.target, relation: inline, alias: nameOf(written.target) },
  };
}
