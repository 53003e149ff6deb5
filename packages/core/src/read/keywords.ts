// The sets of keywords by which the reader tells where a clause or an operand starts and ends.

export function words(list: string): ReadonlySet<string> {
  return new Set(list.trim().split(/\s+/));
}

export const SET_OPERATORS = words('union intersect except minus');
export const JOIN_WORDS = words(
  'natural left right full inner cross outer join straight_join apply',
);

/** Words that are never a column, and so end an expression even where an operand is expected. */
export const RESERVED = words(`
  from where group having order union intersect except into on when then else select`);

/** Words that end an expression where an operator is expected. Some can also be a column's name. */
export const CLAUSE_WORDS: ReadonlySet<string> = new Set([
  ...RESERVED,
  ...SET_OPERATORS,
  ...JOIN_WORDS,
  ...words(`as asc desc nulls using end window limit offset fetch for lock option returning
    output set connect`),
]);

/** Words that can come before an operand, as NOT does. */
export const PREFIX_WORDS = words(`
  not exists any all some distinct by leading trailing both variadic array binary symmetric`);

/** Operands that are not columns. */
export const VALUE_WORDS = words(`
  true false unknown default current_date current_time current_timestamp localtime localtimestamp
  current_user session_user current_role current_schema sysdate systimestamp rollup`);

/** After these words, `?` is a value and not PostgreSQL's JSON operator. */
export const WORDS_BEFORE_VALUES: ReadonlySet<string> = new Set([
  ...CLAUSE_WORDS,
  ...PREFIX_WORDS,
  ...words(`and or between like ilike escape to case first next zone interval placing in is
    rows range groups default values return`),
]);

/** What can follow IS, besides NULL and the truth values. */
export const TEST_WORDS = words('json normalized nfc nfd nfkc nfkd document object array scalar');

export const TIME_UNITS =
  /^(?:year|quarter|month|week|day|hour|minute|second|microsecond)(?:_\w+)?$|^to$/;
export const TYPE_WORDS = words('precision varying with without time zone');
export const LITERAL_TYPES = words('date time timestamp timestamptz interval json jsonb uuid');

/** Functions whose first argument is a keyword. */
export const KEYWORD_FIRST = words(`
  extract dateadd datediff datediff_big datepart datename datetrunc timestampadd timestampdiff`);
