// Finds the ROWID of the last row that a write affects, by adding it to the statement's RETURNING.

import { RownumError } from '../errors.js';
import type { Effect } from '../oracle/read/control.js';
import type { CallBinds } from './arguments.js';
import { effectOf } from './effects.js';
import type { Host, Row } from './host.js';
import type { Outcome } from './results.js';
import type { Fetch, Session } from './session.js';

const BIND = 'rownum_rowid';

/** A write that has returned this many rows may return millions, of which only the last is kept. */
const MANY_ROWS = 1000;

interface Variant {
  /** The text with the ROWID, or false once that has been refused, as it is for a view. */
  text: string | false;
  /** Its last run wrote few rows, which are quicker to fetch at once than as a stream. */
  isSmall: boolean;
}

const variants = new WeakMap<Session, WeakMap<Effect, Variant>>();

export async function executeWithRowid(
  host: Host,
  session: Session,
  text: string,
  binds: CallBinds,
  fetch: Fetch,
): Promise<Outcome> {
  const effect = effectOf(text);
  const variant = variants
    .getOrInsertComputed(session, () => new WeakMap())
    .getOrInsertComputed(effect, () => ({
      text: withRowid(text, effect, session),
      isSmall: effect.hasValues,
    }));
  if (!variant.text) return session.execute(host, text, binds, fetch);

  let last: Row | undefined;
  const take = async ({ rows }: Outcome): Promise<boolean> => ((last = rows.at(-1) ?? last), true);
  const keepsRows = variant.isSmall || effect.returningEnd !== undefined;
  try {
    const outcome = await session.execute(host, variant.text, binds, keepsRows ? fetch : { take });
    const { key, read } = outcome.columns!.at(-1)!;
    last ??= outcome.rows.at(-1);
    variant.isSmall = outcome.count < MANY_ROWS;
    return Object.assign(outcome, { lastRowid: last && String(read(last[key])) });
  } catch (error) {
    if (!(error instanceof RownumError)) throw error;
    const outcome = await session.execute(host, text, binds, fetch);
    variant.text = false;
    return outcome;
  }
}

function withRowid(
  text: string,
  { verb, end, returningEnd, hasValues }: Effect,
  { engine }: Session,
): string | false {
  const isPlain = verb === 'insert' ? hasValues : verb === 'update' || verb === 'delete';
  if (!isPlain || !engine.porting?.has.has(verb === 'update' ? 'UPDATE RETURNING' : 'RETURNING')) {
    return false;
  }
  if (returningEnd === undefined) return `${text.slice(0, end)} RETURNING ROWID INTO :${BIND}`;
  return `${text.slice(0, returningEnd)}, ROWID${text.slice(returningEnd, end)}, :${BIND}`;
}
