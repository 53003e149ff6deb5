// The engines that have a `engine.ts`. `npm run engines` writes this file.

import { mariadb } from '../mariadb/engine.js';
import { mssql } from '../mssql/engine.js';
import { mysql } from '../mysql/engine.js';
import { oracle } from '../oracle/engine.js';
import { postgres } from '../postgres/engine.js';
import { redshift } from '../redshift/engine.js';
import { sqlite } from '../sqlite/engine.js';

export const ENGINES = {
  mariadb,
  mssql,
  mysql,
  oracle,
  postgres,
  redshift,
  sqlite,
};
