import { defineConfig } from 'coppice';

export default defineConfig({
  trees: [
    {
      key: 'demo',
      name: 'Hazel Wood',
      locales: ['en', 'de'],
      seed: { en: 'content/en.csv', de: 'content/de.csv' },
    },
  ],
});
