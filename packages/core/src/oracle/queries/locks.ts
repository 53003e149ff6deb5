// Ports FOR UPDATE, as the engine's own clause or as SQL Server's table hints.

import { nameOf } from '../../analyze/sources.js';
import { column, plainName, sequence, text } from '../../tree/build.js';
import type { Expr, Select, Source } from '../../tree/nodes.js';
import { mapSources, withView } from '../../tree/walk.js';
import { wordsOf } from '../read/parts.js';
import { ownersOf } from '../resolve/owners.js';
import type { Relation, Scope } from '../resolve/scope.js';

const LOCK = /^for update(?: of (.+?))?(?: (nowait|skip locked|wait (\d+)))?$/;

/**
 * Oracle's `FOR UPDATE OF` names columns, where other engines name tables. SQLite locks no rows.
 */
export function portLock(
  lock: Expr,
  from: readonly Source[],
  scope: Scope,
): Pick<Select, 'from' | 'lock'> {
  const { port, relations } = scope;
  const { engine, dialect } = port;
  const [isLock, columns, option = '', seconds] = LOCK.exec(wordsOf([lock])) ?? [];
  if (!isLock) {
    throw port.refusal(
      'UNREADABLE_SQL',
      'Oracle locks rows with FOR UPDATE [OF columns] [NOWAIT | WAIT n | SKIP LOCKED]. Correct the clause.',
    );
  }
  port.found.locksRows = true;
  const references = (columns?.split(',') ?? []).map((written) => {
    const path = written.trim().replaceAll('"', '').split('.').map(plainName);
    return column(path.at(-2), path.at(-1)!);
  });
  const named =
    relations.length > 1 && references.length > 0 ? [...ownersOf(references, scope)] : relations;
  const waiting =
    seconds === undefined || engine.has.has('FOR UPDATE WAIT')
      ? option
      : Number(seconds) === 0
        ? 'nowait'
        : '';
  if (dialect.locks.hint) {
    return {
      from: withHints(from, named, [
        dialect.locks.hint,
        waiting.replace('skip locked', 'readpast'),
      ]),
    };
  }
  if (!engine.has.has('FOR UPDATE')) return { from };

  // PostgreSQL cannot lock the side of an outer join that may have no row.
  const locked = named.filter((each) => !each.isOptional);
  const isPartial =
    locked.length > 0 && locked.length < relations.length && engine.has.has('FOR UPDATE OF');
  const tables = isPartial
    ? [text('of'), text(locked.map(({ alias }) => alias.text).join(', '))]
    : [];
  return {
    from,
    lock: sequence([text('for'), text('update'), ...tables, ...(waiting ? [text(waiting)] : [])]),
  };
}

function withHints(
  from: readonly Source[],
  locked: readonly Relation[] | undefined,
  hints: readonly string[],
): readonly Source[] {
  return mapSources(from, (source) => {
    const { relation } = source;
    if (locked && !locked.some((each) => each.alias.key === nameOf(source)?.key)) return source;
    if (relation.kind !== 'view') {
      return { ...source, suffix: text(`with (${hints.filter(Boolean).join(', ')})`) };
    }
    const { query } = relation;
    return query.kind === 'select'
      ? withView(source, { ...query, from: withHints(query.from, undefined, hints) })
      : source;
  });
}
