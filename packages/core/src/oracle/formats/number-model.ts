// Parses number format models, and ports TO_CHAR of a number.

import type { Expr } from '../../tree/nodes.js';
import { integer, text } from '../../tree/build.js';
import type { Side } from '../engine.js';
import type { Port } from '../port.js';
import { rounded } from '../operations/numbers.js';
import { reuse } from '../operations/reuse.js';
import { numberText } from '../values/scalars.js';
import { quoted, sql, type Operand } from '../values/template.js';
import { valueOf, whole, type Value } from '../values/value.js';

/** A number format model, such as `FM$999,990.00`. */
export interface NumberModel {
  readonly isBare: boolean;
  /** `S` before the digits, or `S`, `MI` or `PR` after them. */
  readonly sign: 'minus' | 'before' | 'S' | 'MI' | 'PR';
  readonly currency: string;
  /** The width that is reserved for the currency sign: ten for `L` and `U`. */
  readonly currencyWidth: number;
  /** The digits and commas before the point. */
  readonly units: string;
  /** Undefined when there is no point. */
  readonly decimals: string | undefined;
}

const MODEL = /^(FM)?(S)?([$LU])?([09][09,]*|)(?:\.([09]*))?(S|MI|PR)?$/;

export function readNumberModel(port: Port, model: string): NumberModel {
  port.limitLength(model, 'number format');
  const plain = model.toUpperCase().replaceAll('G', ',').replace('D', '.');
  const [, fill, before, currency, units, decimals, after] = MODEL.exec(plain) ?? [];
  if (!(units || decimals) || (before && after)) {
    const message = `The number format "${model}" is not ported. It may have 9, 0, G, D, a comma, a point, $, L, U, S, MI, PR and FM.`;
    throw port.refusal('INVALID_FORMAT', message);
  }
  const sign = before ? 'before' : ((after as NumberModel['sign'] | undefined) ?? 'minus');
  return {
    isBare: !!fill,
    sign,
    currency: currency ? '$' : '',
    currencyWidth: currency === '$' ? 1 : currency ? 10 : 0,
    units: units!,
    decimals,
  };
}

/** What stands before and after the digits: for a number below zero, and for any other. */
const SIGNS: Record<NumberModel['sign'], readonly [string, string, string, string]> = {
  minus: ['-', '', '', ''],
  before: ['-', '', '+', ''],
  S: ['', '-', '', '+'],
  MI: ['', '-', '', ' '],
  PR: ['<', '>', '', ' '],
};

/** Cuts `digits`, which has one for each 9 or 0 of the model, into the text that Oracle writes. */
function writeDigits(
  port: Port,
  digits: Value,
  { isBare, units, decimals }: NumberModel,
  isZero: Expr,
): Operand[] {
  const { engine } = port;
  let used = 0;
  const fill = (pattern: string): Value => {
    const pieces = pattern
      .split(/(,)/)
      .filter(Boolean)
      .map((run) => {
        if (run === ',') return quoted(run);
        used += run.length;
        return engine.substring(digits, used - run.length + 1, run.length);
      });
    return valueOf('text', pieces.length > 1 ? engine.concat(pieces) : pieces[0]!);
  };
  const optional = (pattern: string, side: 'leading' | 'trailing'): Operand[] =>
    pattern
      ? [engine.trim(port, side, fill(pattern), port.text(pattern.includes(',') ? '0,' : '0'))]
      : [];
  const required = (pattern: string): Operand[] => (pattern ? [fill(pattern)] : []);

  // Every digit from the first 0 on is written. With no decimals, so is the last.
  const firstRequired = units.includes('0') ? units.indexOf('0') : units.length - Number(!decimals);
  const pieces = [
    ...optional(units.slice(0, firstRequired), 'leading'),
    ...required(units.slice(firstRequired)),
  ];
  if (decimals === undefined) return pieces;
  const kept = isBare ? decimals.lastIndexOf('0') + 1 : decimals.length;
  // Zero under `FM9.9` is written `0.`, and not as a bare point.
  if (firstRequired === units.length && kept === 0) {
    pieces.push(sql`case when ${isZero} then '0' else '' end`);
  }
  return [
    ...pieces,
    quoted('.'),
    ...required(decimals.slice(0, kept)),
    ...optional(decimals.slice(kept), 'trailing'),
  ];
}

/** The sign and the currency around the digits. */
function signed(
  { engine }: Port,
  value: Value,
  model: NumberModel,
  digits: readonly Operand[],
): Expr {
  const { isBare, sign, currency } = model;
  const signAt = (side: 0 | 1): Operand[] => {
    const [below, other] = [SIGNS[sign][side], SIGNS[sign][side + 2]!];
    return below
      ? [
          sql`case when ${value} < 0 then ${quoted(below)} else ${quoted(isBare ? other.trim() : other)} end`,
        ]
      : [];
  };
  return engine.concat([
    ...signAt(0),
    ...(currency ? [quoted(currency)] : []),
    ...digits,
    ...signAt(1),
  ]);
}

function widthOf({ units, currencyWidth, decimals, sign }: NumberModel): number {
  const fraction = decimals === undefined ? 0 : decimals.length + 1;
  return units.length + currencyWidth + fraction + (sign === 'PR' ? 2 : 1);
}

const aligned = (port: Port, body: Expr, model: NumberModel): Expr =>
  model.isBare ? body : rightAligned(port, valueOf('text', body), widthOf(model));
const overflow = (model: NumberModel): Expr => quoted('#'.repeat(widthOf(model)));

/** Writes a number in any model, by cutting the digits of a whole number into its places. */
function byCutting(port: Port, value: Value, model: NumberModel): Expr {
  const { engine } = port;
  const { units, decimals } = model;
  const count = units.replaceAll(',', '').length + (decimals?.length ?? 0);
  const scale = integer(`1${'0'.repeat(decimals?.length ?? 0)}${decimals ? '.0' : ''}`);
  const size = valueOf(
    decimals ? 'decimal' : value.kind,
    decimals ? sql`abs(${value}) * ${scale}` : sql`abs(${value})`,
  );
  const all = valueOf('text', engine.toText(port, rounded(port, 'round', size)));
  return reuse(port, [all], (scaled) => {
    const zeros = engine.concat([quoted('0'.repeat(count)), scaled]);
    const padded = valueOf('text', engine.substring(zeros, sql`${engine.length(scaled)} + 1`));
    const body = reuse(port, [padded], (digits) =>
      signed(port, value, model, writeDigits(port, digits, model, sql`${scaled} = '0'`)),
    );
    return sql`case when ${engine.length(scaled)} > ${count} then ${overflow(model)} else ${aligned(port, body, model)} end`;
  });
}

/**
 * Writes a number in one of the usual models by the engine's own formatting, which is several times
 * as fast. In those models the commas are three digits apart, and zeros pad either the last digit
 * alone or, where there are no commas, all the digits.
 */
function byEngine(port: Port, value: Value, model: NumberModel): Expr | undefined {
  const { engine } = port;
  const { isBare, units, decimals = '' } = model;
  const [isPadded, isTrimmed] = [/^0\d+$/.test(units), isBare && decimals.endsWith('9')];
  const isUsual =
    (isPadded || /^(?:9*|9{1,3}(?:,999)*,99)[09]$/.test(units)) &&
    model.decimals !== '' &&
    !(isTrimmed && decimals.includes('0'));
  if (!isUsual) return undefined;
  const layout = {
    units: units.replaceAll(',', '').length,
    decimals: decimals.length,
    isGrouped: units.includes(','),
  };
  const size = valueOf(value.kind, sql`abs(${value})`);
  const hasBarePoint = !!decimals && !units.includes('0');
  // Oracle keeps the sign of a number that is rounded to zero, and the engines do not.
  const scale = value.kind === 'integer' ? 0 : (value.origin?.column.scale ?? Infinity);
  const takesSign =
    model.sign === 'minus' &&
    !model.currency &&
    !isPadded &&
    !hasBarePoint &&
    !engine.half &&
    scale <= layout.decimals;
  let digits = engine.toFixed?.(takesSign ? value : size, layout);
  if (!digits) return undefined;

  const trimmed = (side: Side, all: Expr): Expr =>
    engine.trim(port, side, valueOf('text', all), port.text('0'));
  /** The least size that is rounded up to this many units of the last decimal. */
  const leastFor = (count: bigint): Expr => {
    const least = `${count - 1n}${String(engine.half ?? 0.5).slice(1)}e-${layout.decimals}`;
    return text(numberText(least)!.replace(/^\./, '0.'));
  };
  const length = layout.units + (decimals ? layout.decimals + 1 : 0);
  if (isPadded) digits = rightAligned(port, valueOf('text', digits), length, '0');
  if (hasBarePoint) digits = trimmed('leading', digits);
  if (isTrimmed) digits = trimmed('trailing', digits);
  if (hasBarePoint && isTrimmed) {
    digits = sql`case when ${size} < ${leastFor(1n)} then '0.' else ${digits} end`;
  }
  const body = aligned(port, takesSign ? digits : signed(port, value, model, [digits]), model);
  const limit = leastFor(10n ** BigInt(layout.units + layout.decimals));
  return sql`case when ${size} < ${limit} then ${body} when ${value} is not null then ${overflow(model)} end`;
}

/** TO_CHAR of a number. One that does not fit the model is all `#`. */
export function formatNumber(port: Port, number: Value, written: string): Value {
  const model = readNumberModel(port, written);
  const write = (value: Value): Expr =>
    byEngine(port, value, model) ?? byCutting(port, value, model);
  return valueOf('text', reuse(port, [number], write), number);
}

/** Pads text on the left to `width`. The text must be no longer than that. */
function rightAligned(port: Port, body: Value, width: number, filler = ' '): Expr {
  const { engine } = port;
  if (engine.has.has('LPAD')) return sql`lpad(${body}, ${width}, ${quoted(filler)})`;
  const padded = (named: Value): Expr => engine.concat([quoted(filler.repeat(width)), named]);
  if (engine.has.has('SUBSTR from the end')) return sql`substr(${padded(body)}, ${whole(-width)})`;
  return reuse(port, [body], (named) =>
    engine.substring(padded(named), sql`${engine.length(named)} + 1`),
  );
}
