import { ClientSettings } from '../client-settings.js';
import type { RecipeContext, RecipeDefinition } from '../definition.js';
import type { Imports, ProofInput, RecipeInput, StepInput } from '../schema.js';
import { appFile, appUses, file, install, provider } from '../steps.js';
import { repositoryFiles } from './docs-urls.js';
import { firebaseExample } from './examples.js';

const SETTINGS = new ClientSettings({
  apiKey: 'YOUR_FIREBASE_API_KEY',
  authDomain: 'YOUR_PROJECT_ID.firebaseapp.com',
  projectId: 'YOUR_PROJECT_ID',
  appId: 'YOUR_FIREBASE_APP_ID',
});
const ID_TOKEN = `e30.${Buffer.from('{"sub":"guest"}').toString('base64url')}.none`;

function proof(from: string, tokens: Imports, [auth, store]: [string, string]): ProofInput {
  return {
    example: firebaseExample(from, tokens, [auth, store]),
    uses: {
      ...tokens,
      [`${from}/auth`]: ['signInAnonymously', ...(tokens[`${from}/auth`] ?? [])],
      [`${from}/firestore`]: [
        'disableNetwork',
        'doc',
        'getDocFromCache',
        'setDoc',
        ...(tokens[`${from}/firestore`] ?? []),
      ],
    },
    run: `const [auth, store] = [inject(${auth}), inject(${store})];
      await disableNetwork(store);
      const { user } = await signInAnonymously(auth);
      const note = doc(store, 'proof/note');
      setDoc(note, { text: 'stored' });
      const saved = await until(() => getDocFromCache(note).catch(() => undefined));
      return user.uid + ' ' + saved.data().text;`,
    mocks: [
      {
        when: 'accounts:signUp',
        json: { idToken: ID_TOKEN, refreshToken: 'none', expiresIn: '3600', localId: 'guest' },
      },
      { when: 'accounts:lookup', json: { users: [{ localId: 'guest' }] } },
    ],
    expect: [
      { selector: 'output', text: 'guest', says: 'Auth signs in at a mock server' },
      { selector: 'output', text: 'stored', says: 'Firestore writes and reads its local cache' },
    ],
  };
}

/** What AngularFire and the plain SDK share: the settings file and the manual actions. */
function withSettings(context: RecipeContext, steps: StepInput[]): RecipeInput {
  const { workspace, packages } = context;
  const path = appFile(workspace, 'firebase.config.ts');
  const settings = SETTINGS.resolve(context, path, ['firebase']);
  const lines = Object.entries(settings.code).map(([key, value]) => `  ${key}: ${value},\n`);
  const text = `${settings.imports && `${settings.imports}\n`}// These settings are public. Protect your data with security rules.\nexport const firebaseConfig = {\n${lines.join('')}};\n`;
  return {
    steps: [...install(packages), file(path, text), ...steps],
    manualActions: [
      ...settings.actions({
        id: 'firebase-settings',
        when: 'Before the first call to Firebase',
        what: 'Register a web app in the Firebase console; the values are in its Project settings.',
        errorIfSkipped: 'auth/api-key-not-valid, and Firestore stays offline.',
        verification: 'No value in that file starts with YOUR_.',
      }),
      {
        id: 'firebase-enable-services',
        when: 'Before anyone signs in or stores data',
        what: 'In the Firebase console, enable a sign-in method, create a Firestore database and write its security rules.',
        errorIfSkipped: 'auth/configuration-not-found, or permission-denied.',
        verification: 'A signed-in user can read a document, and a stranger cannot.',
      },
    ],
  };
}

const common = {
  name: 'firebase',
  summary: 'Firebase app, Auth and Firestore',
  group: 'auth',
  options: SETTINGS.options,
};

const plainSdk: RecipeDefinition = {
  ...common,
  package: 'firebase',
  versions: '>=11.0.0',
  docs: () =>
    ['web/setup', 'auth/web/start', 'firestore/quickstart'].map(
      (page) => `https://firebase.google.com/docs/${page}`,
    ),
  recipe: (context) => {
    const path = appFile(context.workspace, 'firebase.ts');
    const tokens = file(
      path,
      `
import { inject, InjectionToken } from '@angular/core';
import { initializeApp } from 'firebase/app';
import { getAuth } from 'firebase/auth';
import { getFirestore } from 'firebase/firestore';
import { firebaseConfig } from './firebase.config';

// No provider is needed, so Firebase loads with the first route that injects one of these.
export const FIREBASE_APP = new InjectionToken('Firebase app', {
  factory: () => initializeApp(firebaseConfig),
});

export const FIREBASE_AUTH = new InjectionToken('Firebase Auth', {
  factory: () => getAuth(inject(FIREBASE_APP)),
});

export const FIRESTORE = new InjectionToken('Firestore', {
  factory: () => getFirestore(inject(FIREBASE_APP)),
});
`,
    );
    return {
      ...withSettings(context, [tokens]),
      notes: [
        `The plain Firebase SDK is used: inject FIREBASE_AUTH or FIRESTORE from ${path.slice(2)}.`,
      ],
      proof: proof('firebase', { [path]: ['FIREBASE_AUTH', 'FIRESTORE'] }, [
        'FIREBASE_AUTH',
        'FIRESTORE',
      ]),
    };
  },
};

export const firebase: RecipeDefinition = {
  ...common,
  package: '@angular/fire',
  versions: '>=19.0.0',
  fallback: plainSdk,
  isSetUp: appUses(['provideFirebaseApp']),
  docs: (version) =>
    repositoryFiles('angular/angularfire', version, [
      'docs/install-and-setup.md',
      'docs/auth.md',
      'docs/firestore.md',
    ]),
  // Its own schematic needs a signed-in Firebase CLI.
  recipe: (context) => ({
    ...withSettings(context, [
      provider('provideFirebaseApp(() => initializeApp(firebaseConfig))', {
        '@angular/fire/app': ['initializeApp', 'provideFirebaseApp'],
        [appFile(context.workspace, 'firebase.config.ts')]: ['firebaseConfig'],
      }),
      provider('provideAuth(() => getAuth())', {
        '@angular/fire/auth': ['getAuth', 'provideAuth'],
      }),
      provider('provideFirestore(() => getFirestore())', {
        '@angular/fire/firestore': ['getFirestore', 'provideFirestore'],
      }),
    ]),
    proof: proof(
      '@angular/fire',
      { '@angular/fire/auth': ['Auth'], '@angular/fire/firestore': ['Firestore'] },
      ['Auth', 'Firestore'],
    ),
  }),
};
