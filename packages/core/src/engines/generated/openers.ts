// The engines that have a `connection.ts`. `npm run engines` writes this file.

import { opener as mysql } from '../mysql/connection.js';
import { opener as postgres } from '../postgres/connection.js';
import { opener as sqlite } from '../sqlite/connection.js';

export const OPENERS = {
  mysql,
  postgres,
  sqlite,
};
