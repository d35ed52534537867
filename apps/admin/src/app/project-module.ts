import {
  Alert,
  Button,
  Checkbox,
  Group,
  Input,
  NativeSelect,
  Stack,
  Text,
  TextInput,
} from '@mantine/core';
import * as React from 'react';
import { request } from '../api/http.js';
import { useApi, useList } from '../api/queries.js';
import type { Widget } from '../forms/fields.js';
import { Form } from '../forms/form.js';
import { act, tellFailure } from '../ui/actions.js';
import { Card, Page } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { ListTable } from '../ui/table.js';
import type { View } from './views.js';

/** What a project's module gets, so that it needs no build and no React of its own. */
const KIT = {
  React,
  h: React.createElement,
  api: { request, act, useApi, useList },
  ui: {
    Alert,
    Button,
    Card,
    Checkbox,
    Empty,
    Field: Input.Wrapper,
    Form,
    Group,
    ListTable,
    Loaded,
    NativeSelect,
    Page,
    Stack,
    Text,
    TextInput,
  },
};

interface Declared {
  /** By property type. */
  widgets?: Record<string, Widget>;
  views?: { key: string; title: string; context?: string; component: View['component'] }[];
}

export interface Additions {
  widgets: Record<string, Widget>;
  views: View[];
}

/** A module that fails costs only what it would have added. */
export async function loadProjectModule(): Promise<Additions> {
  try {
    const url = '/admin/project.js';
    const { default: declare } = (await import(/* @vite-ignore */ url)) as {
      default: (kit: typeof KIT) => Declared;
    };
    const { widgets = {}, views = [] } = declare(KIT);
    return {
      widgets,
      views: views.map(({ key, title, context, component }) => ({
        path: `/views/${key}`,
        title,
        component,
        group: 'Project',
        isOffered: (can) => !context || can(context),
      })),
    };
  } catch (error) {
    tellFailure(
      new Error(`The project's module for the admin has failed: ${(error as Error).message}`),
    );
    return { widgets: {}, views: [] };
  }
}
