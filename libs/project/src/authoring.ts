// The values that a project's files get by importing "coppice".
export { z } from 'zod';
export { defineCollection, defineType } from '#schema';
export { defineConfig } from './config.js';
