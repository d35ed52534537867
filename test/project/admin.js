export default ({ h, api, ui }) => ({
  widgets: {
    color: ({ input, value, onChange }) =>
      h(ui.NativeSelect, {
        ...input,
        data: ['', '#225533', '#aa7744'],
        value: value ?? '',
        onChange: ({ target }) => onChange(target.value || null),
      }),
  },
  views: [
    {
      key: 'shop',
      title: 'The shop',
      context: 'shop',
      component: function Shop() {
        const { data } = api.useApi('/me');
        return h(ui.Page, { title: 'The shop' }, h(ui.Card, {}, `Open for ${data?.username}`));
      },
    },
  ],
});
