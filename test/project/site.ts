import type { ProjectConfig } from 'coppice';

const showcases = { types: ['showcase'], sortBy: 'title' };

export const extensions: Pick<ProjectConfig, 'routes' | 'controllers' | 'variables' | 'audiences'> =
  {
    variables: { greeting: ({ locale }) => `Hello <${locale}>` },
    controllers: {
      sampler: ({ title }, _, { query }) => ({ echo: `${title} ${query.say}` }),
      boxed: ({ title }) => {
        if (title === 'Broken') throw new Error('No variables today');
        return { letters: title.length };
      },
    },
    audiences: {
      rules: { header: ({ headers }, value) => headers['x-club'] === value },
      choose: ({ url }) => url.searchParams.get('chosen') ?? undefined,
    },
    routes: {
      ranked: {
        path: { en: '/ranked/:rank{/:style}', de: '/de/plätze/:rank{/:style}' },
        requirements: { style: /[a-z./]+/ },
        defaults: { style: 'plain' },
        query: ({ params }) => ({ fields: { rank: params.rank! } }),
        template: 'styles/:style.html.twig',
      },
      styled: {
        path: '/styled/:key',
        query: ({ params }) => ({ search: params.key }),
        template: ({ items }) => `styles/${items[0]!.fields.size}.html.twig`,
      },
      hosted: { path: '/hosted', host: '*.routes.example', template: 'styles/plain.html.twig' },
      account: { path: '/account', login: true, template: 'account.html.twig' },
      moved: { path: '/moved/*rest', redirect: '/:rest', status: 301 },
      first: {
        path: '/first-showcase',
        query: () => showcases,
        redirect: ({ items }) => items[0]!.url,
      },
      joining: {
        path: '/join/:group',
        redirect: ({ params, setGroup }) => (setGroup(params.group!), '/'),
      },
      search: { path: '/find', search: true },
      file: { path: '/files/*name', asset: ':name' },
      zipped: {
        path: '/zipped/:id{/*entry}',
        defaults: { entry: '' },
        archive: { media: ':id', entry: ':entry' },
      },
      sheet: {
        path: '/sheet.:format',
        query: () => showcases,
        spreadsheet: { Title: ({ title }) => title, Rank: ({ fields }) => fields.rank },
      },
      report: {
        path: '/report/:mood',
        query: () => showcases,
        template: 'styles/plain.html.twig',
        variables({ params }) {
          if (params.mood === 'sour') throw new Error('No report today');
          return new Promise((resolve) => setTimeout(resolve, 300));
        },
        job: { seconds: 60 },
      },
      contact: {
        path: '/write-to-us',
        template: 'styles/plain.html.twig',
        async post({ form, mail }) {
          await mail({
            to: form.to!,
            subject: `From ${form.name}`,
            template: 'mail.html.twig',
            variables: { form },
          });
          return '/thanks';
        },
      },
    },
  };
