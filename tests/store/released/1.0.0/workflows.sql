BEGIN TRANSACTION;
CREATE TABLE application_versions (
    version_id TEXT NOT NULL PRIMARY KEY,
    version_name TEXT NOT NULL UNIQUE,
    version_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL);
INSERT INTO "application_versions" VALUES('7b3e3207-f2f6-43da-a4d8-6f894feed267','1',1797731523000,1797731523000,'fairhaul');
CREATE TABLE dbos_migrations (version INTEGER NOT NULL PRIMARY KEY);
INSERT INTO "dbos_migrations" VALUES(142);
CREATE TABLE "durable_object_state" (
    "application_name" TEXT NOT NULL,
    "object_name" TEXT NOT NULL,
    "object_id" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    "serialization" TEXT,
    "updated_at" INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY ("application_name", "object_name", "object_id", "key")
);
CREATE TABLE "external_objects" (
    "object_key" TEXT NOT NULL,
    "store_id" TEXT NOT NULL,
    "workflow_uuid" TEXT NOT NULL,
    "created_at" INTEGER NOT NULL,
    PRIMARY KEY ("store_id", "object_key")
);
CREATE TABLE notifications (
    message_uuid TEXT NOT NULL DEFAULT (hex(randomblob(16))) PRIMARY KEY,
    destination_uuid TEXT NOT NULL,
    topic TEXT,
    message TEXT NOT NULL,
    created_at_epoch_ms INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000), "serialization" TEXT DEFAULT NULL, "consumed" BOOLEAN NOT NULL DEFAULT FALSE, consumed_by_function_id INTEGER,
    FOREIGN KEY (destination_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE "operation_outputs" (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    function_name TEXT NOT NULL DEFAULT '',
    output TEXT,
    error TEXT,
    child_workflow_id TEXT,
    started_at_epoch_ms INTEGER,
    completed_at_epoch_ms INTEGER,
    serialization TEXT,
    application_name TEXT DEFAULT NULL,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY (workflow_uuid, function_id)
);
INSERT INTO "operation_outputs" VALUES('0066306fd1c2188f0ae1d6ede',1,'solve','gAROLg==',NULL,NULL,1797731527818,1797731546070,'py_pickle','fairhaul',1797731546000);
INSERT INTO "operation_outputs" VALUES('0066306fe44d429944294e6ef',1,'solve','gAROLg==',NULL,NULL,1797731547221,1797731547416,'py_pickle','fairhaul',1797731547000);
INSERT INTO "operation_outputs" VALUES('0066306fe4bf83118c44b10bc',1,'solve','gAROLg==',NULL,NULL,1797731547651,1797731547885,'py_pickle','fairhaul',1797731547000);
INSERT INTO "operation_outputs" VALUES('0066306fe529522278308d9d9',1,'solve','gAROLg==',NULL,NULL,1797731548095,1797731554013,'py_pickle','fairhaul',1797731554000);
INSERT INTO "operation_outputs" VALUES('0066306feb2fd399b038a50b2',1,'roll_out','gAROLg==',NULL,NULL,1797731554954,1797731560394,'py_pickle','fairhaul',1797731560000);
INSERT INTO "operation_outputs" VALUES('0066306ff0ace1d54b3d2a115',1,'solve','gAROLg==',NULL,NULL,1797731560225,1797731560780,'py_pickle','fairhaul',1797731560000);
INSERT INTO "operation_outputs" VALUES('0066306ff0aee2dd870222493',1,'deliver','gAROLg==',NULL,NULL,1797731560696,1797731560931,'py_pickle','fairhaul',1797731560000);
CREATE TABLE queues (
    queue_id TEXT PRIMARY KEY DEFAULT (hex(randomblob(16))),
    name TEXT NOT NULL UNIQUE,
    concurrency INTEGER,
    worker_concurrency INTEGER,
    rate_limit_max INTEGER,
    rate_limit_period_sec REAL,
    priority_enabled BOOLEAN NOT NULL DEFAULT FALSE,
    partition_queue BOOLEAN NOT NULL DEFAULT FALSE,
    polling_interval_sec REAL NOT NULL DEFAULT 1.0,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL, "partition_concurrency" INTEGER DEFAULT NULL, "partition_worker_concurrency" INTEGER DEFAULT NULL, "partition_rate_limit_max" INTEGER DEFAULT NULL, "partition_rate_limit_period_sec" REAL DEFAULT NULL);
INSERT INTO "queues" VALUES('D04652D609C984EF7C246989CD692928','plans-small',NULL,1,NULL,NULL,1,0,0.1,1797731523000,1797731523358,'fairhaul',NULL,NULL,NULL,NULL);
INSERT INTO "queues" VALUES('34251FC15B88F7E2248B215E4FC99A09','plans-medium',NULL,1,NULL,NULL,1,0,0.25,1797731523000,1797731523468,'fairhaul',NULL,NULL,NULL,NULL);
INSERT INTO "queues" VALUES('8E3F5BE556E1B49625D515DAAC30DA65','plans-large',NULL,1,NULL,NULL,1,0,0.5,1797731523000,1797731523498,'fairhaul',NULL,NULL,NULL,NULL);
INSERT INTO "queues" VALUES('5A4ED57F8FC31D9DF3881FBA2554D463','webhooks',NULL,8,NULL,NULL,1,0,0.5,1797731523000,1797731523522,'fairhaul',NULL,NULL,NULL,NULL);
INSERT INTO "queues" VALUES('65EEF39E8D6CCA134C4285A994475091','rollouts',NULL,4,NULL,NULL,1,0,0.25,1797731523000,1797731523551,'fairhaul',NULL,NULL,NULL,NULL);
CREATE TABLE streams (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    "offset" INTEGER NOT NULL, function_id INTEGER NOT NULL DEFAULT 0, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key, "offset"),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_events (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_events_history (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, function_id, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid)
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_input (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    inputs TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_input" VALUES('0066306fd1c2188f0ae1d6ede','gASVNQAAAAAAAAB9lCiMBGFyZ3OUjBkwMDY2MzA2ZmQxYmU3ZDQ4YmI5MWU1OGE5lIWUjAZrd2FyZ3OUfZR1Lg==',1797731527000);
INSERT INTO "workflow_input" VALUES('0066306fe44d429944294e6ef','gASVNQAAAAAAAAB9lCiMBGFyZ3OUjBkwMDY2MzA2ZmU0NDNlMzJhYmFjYmEyODM2lIWUjAZrd2FyZ3OUfZR1Lg==',1797731547000);
INSERT INTO "workflow_input" VALUES('0066306fe4bf83118c44b10bc','gASVNQAAAAAAAAB9lCiMBGFyZ3OUjBkwMDY2MzA2ZmU0YmU1YmUyNmFkNzI2YmRilIWUjAZrd2FyZ3OUfZR1Lg==',1797731547000);
INSERT INTO "workflow_input" VALUES('0066306fe529522278308d9d9','gASVNQAAAAAAAAB9lCiMBGFyZ3OUjBkwMDY2MzA2ZmU1MjkyNTczMzMxNTgzMzQ0lIWUjAZrd2FyZ3OUfZR1Lg==',1797731548000);
INSERT INTO "workflow_input" VALUES('0066306feb2fd399b038a50b2','gASVNQAAAAAAAAB9lCiMBGFyZ3OUjBkwMDY2MzA2ZmViMWQyZmM1YzYyOWE4OGEzlIWUjAZrd2FyZ3OUfZR1Lg==',1797731554000);
INSERT INTO "workflow_input" VALUES('0066306ff0ace1d54b3d2a115','gASVNQAAAAAAAAB9lCiMBGFyZ3OUjBkwMDY2MzA2ZmYwYWNhMzc3MGMyZmM2ZWVmlIWUjAZrd2FyZ3OUfZR1Lg==',1797731560000);
INSERT INTO "workflow_input" VALUES('0066306ff0aee2dd870222493','gASVNQAAAAAAAAB9lCiMBGFyZ3OUjBkwMDY2MzA2ZmYwYWVkNjU2ZDU1MWI3NDFmlIWUjAZrd2FyZ3OUfZR1Lg==',1797731560000);
INSERT INTO "workflow_input" VALUES('0066306ff629d10d508433cf5','gASVNQAAAAAAAAB9lCiMBGFyZ3OUjBkwMDY2MzA2ZmY2MjkzNTdlOWFjNTQ1YmNjlIWUjAZrd2FyZ3OUfZR1Lg==',1797731565000);
INSERT INTO "workflow_input" VALUES('0066306ff719eb3b7a0202762','gASVNQAAAAAAAAB9lCiMBGFyZ3OUjBkwMDY2MzA2ZmY3MTg4Y2E1NjU2MjdjZWZllIWUjAZrd2FyZ3OUfZR1Lg==',1797731566000);
CREATE TABLE workflow_output (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    output TEXT,
    error TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_output" VALUES('0066306fd1c2188f0ae1d6ede','gAROLg==',NULL,1797731546000);
INSERT INTO "workflow_output" VALUES('0066306fe44d429944294e6ef','gAROLg==',NULL,1797731547000);
INSERT INTO "workflow_output" VALUES('0066306fe4bf83118c44b10bc','gAROLg==',NULL,1797731547000);
INSERT INTO "workflow_output" VALUES('0066306fe529522278308d9d9','gAROLg==',NULL,1797731554000);
INSERT INTO "workflow_output" VALUES('0066306feb2fd399b038a50b2','gAROLg==',NULL,1797731560000);
INSERT INTO "workflow_output" VALUES('0066306ff0aee2dd870222493','gAROLg==',NULL,1797731560000);
INSERT INTO "workflow_output" VALUES('0066306ff0ace1d54b3d2a115','gAROLg==',NULL,1797731561000);
CREATE TABLE workflow_schedules (
    schedule_id TEXT PRIMARY KEY,
    schedule_name TEXT NOT NULL UNIQUE,
    workflow_name TEXT NOT NULL,
    workflow_class_name TEXT,
    schedule TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'ACTIVE',
    context TEXT NOT NULL
, "last_fired_at" TEXT DEFAULT NULL, "automatic_backfill" BOOLEAN NOT NULL DEFAULT FALSE, "cron_timezone" TEXT DEFAULT NULL, "queue_name" TEXT DEFAULT NULL, "application_name" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL, "queue_partition_key" TEXT DEFAULT NULL);
CREATE TABLE workflow_status (
    workflow_uuid TEXT PRIMARY KEY,
    status TEXT,
    name TEXT,
    authenticated_user TEXT,
    assumed_role TEXT,
    authenticated_roles TEXT,
    request TEXT,
    output TEXT,
    error TEXT,
    executor_id TEXT,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    application_version TEXT,
    application_id TEXT,
    class_name TEXT DEFAULT NULL,
    config_name TEXT DEFAULT NULL,
    recovery_attempts INTEGER DEFAULT 0,
    queue_name TEXT,
    workflow_timeout_ms INTEGER,
    workflow_deadline_epoch_ms INTEGER,
    inputs TEXT,
    started_at_epoch_ms INTEGER,
    deduplication_id TEXT,
    priority INTEGER NOT NULL DEFAULT 0
, queue_partition_key TEXT, forked_from TEXT, "owner_xid" TEXT DEFAULT NULL, "parent_workflow_id" TEXT DEFAULT NULL, "serialization" TEXT DEFAULT NULL, "delay_until_epoch_ms" BIGINT DEFAULT NULL, "was_forked_from" BOOLEAN NOT NULL DEFAULT FALSE, "rate_limited" BOOLEAN NOT NULL DEFAULT FALSE, "completed_at" BIGINT, "attributes" TEXT, "schedule_name" TEXT, "debounce_deadline_epoch_ms" BIGINT DEFAULT NULL, "is_debounced" BOOLEAN NOT NULL DEFAULT FALSE, "application_name" TEXT DEFAULT NULL, "creator_xid" TEXT DEFAULT NULL, "suspend_key" TEXT DEFAULT NULL, "archive_pending" BOOLEAN DEFAULT NULL, "result_waiter_ids" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL);
INSERT INTO "workflow_status" VALUES('0066306fd1c2188f0ae1d6ede','SUCCESS','solve_plan',NULL,NULL,NULL,NULL,NULL,NULL,'0066306fcc965818030255ced',1797731527000,1797731546000,'1','',NULL,NULL,1,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1797731546000,'null',NULL,NULL,0,'fairhaul','cf7b027e-fa32-45cc-929d-2dcc3201f878',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('0066306fe44d429944294e6ef','SUCCESS','solve_plan',NULL,NULL,NULL,NULL,NULL,NULL,'0066306fcc965818030255ced',1797731547000,1797731547000,'1','',NULL,NULL,1,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1797731547000,'null',NULL,NULL,0,'fairhaul','ac45f851-3451-4b5c-9a67-07e30419f367',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('0066306fe4bf83118c44b10bc','SUCCESS','solve_plan',NULL,NULL,NULL,NULL,NULL,NULL,'0066306fcc965818030255ced',1797731547000,1797731547000,'1','',NULL,NULL,1,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1797731547000,'null',NULL,NULL,0,'fairhaul','3de4a77e-007e-4a1a-8790-15a4f24855aa',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('0066306fe529522278308d9d9','SUCCESS','solve_plan',NULL,NULL,NULL,NULL,NULL,NULL,'0066306fcc965818030255ced',1797731548000,1797731554000,'1','',NULL,NULL,1,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1797731554000,'null',NULL,NULL,0,'fairhaul','defe7013-9349-4cc5-a2ba-0fb6ba234a27',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('0066306feb2fd399b038a50b2','SUCCESS','run_rollout',NULL,NULL,NULL,NULL,NULL,NULL,'0066306fcc965818030255ced',1797731554000,1797731560000,'1','',NULL,NULL,1,'rollouts',NULL,NULL,NULL,1797731554000,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1797731560000,'null',NULL,NULL,0,'fairhaul','d7a8efad-156e-46b6-bc00-24d8684212a5',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('0066306ff0ace1d54b3d2a115','SUCCESS','solve_plan',NULL,NULL,NULL,NULL,NULL,NULL,'0066306fcc965818030255ced',1797731560000,1797731560000,'1','',NULL,NULL,1,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1797731560000,'null',NULL,NULL,0,'fairhaul','38d19e17-b750-41e0-b044-cd0ed730a179',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('0066306ff0aee2dd870222493','SUCCESS','deliver_webhook',NULL,NULL,NULL,NULL,NULL,NULL,'0066306fcc965818030255ced',1797731560000,1797731560000,'1','',NULL,NULL,1,'webhooks',NULL,NULL,NULL,1797731560000,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1797731560000,'null',NULL,NULL,0,'fairhaul','59823112-1063-4898-ad1e-d09003615d8c',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('0066306ff629d10d508433cf5','PENDING','solve_plan',NULL,NULL,NULL,NULL,NULL,NULL,'0066306fcc965818030255ced',1797731565000,1797731565000,'1','',NULL,NULL,1,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,'05d548ab-f919-40a8-9b13-7915a54d3f30',NULL,'py_pickle',NULL,0,0,NULL,'null',NULL,NULL,0,'fairhaul','05d548ab-f919-40a8-9b13-7915a54d3f30',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('0066306ff719eb3b7a0202762','PENDING','solve_plan',NULL,NULL,NULL,NULL,NULL,NULL,'0066306fcc965818030255ced',1797731566000,1797731566000,'1','',NULL,NULL,1,'plans-small',NULL,NULL,NULL,1797731566000,NULL,0,NULL,NULL,'e0c942e1-8398-4c5f-ab82-f2daf2535d44',NULL,'py_pickle',NULL,0,0,NULL,'null',NULL,NULL,0,'fairhaul','ed8cddb5-8270-44f7-b2f6-f475fe1d996e',NULL,NULL,NULL,NULL,NULL);
CREATE INDEX workflow_status_created_at_index ON workflow_status (created_at);
CREATE INDEX idx_workflow_topic ON notifications (destination_uuid, topic);
CREATE INDEX "idx_workflow_status_delayed" ON "workflow_status" ("delay_until_epoch_ms") WHERE status = 'DELAYED';
CREATE INDEX "idx_workflow_status_forked_from" ON "workflow_status" ("forked_from") WHERE "forked_from" IS NOT NULL;
CREATE INDEX "idx_workflow_status_parent_workflow_id" ON "workflow_status" ("parent_workflow_id") WHERE "parent_workflow_id" IS NOT NULL;
CREATE UNIQUE INDEX "uq_workflow_status_dedup_id" ON "workflow_status" ("queue_name", "deduplication_id") WHERE "deduplication_id" IS NOT NULL;
CREATE INDEX "idx_workflow_status_pending" ON "workflow_status" ("created_at") WHERE "status" = 'PENDING';
CREATE INDEX "idx_workflow_status_failed" ON "workflow_status" ("status", "created_at") WHERE "status" IN ('ERROR', 'CANCELLED', 'MAX_RECOVERY_ATTEMPTS_EXCEEDED');
CREATE INDEX "idx_workflow_status_rate_limited" ON "workflow_status" ("queue_name", "started_at_epoch_ms") WHERE "rate_limited" = TRUE;
CREATE INDEX "idx_workflow_status_completed_at" ON "workflow_status" ("completed_at") WHERE "completed_at" IS NOT NULL;
CREATE INDEX "idx_workflow_status_started_at" ON "workflow_status" ("started_at_epoch_ms") WHERE "started_at_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_workflow_status_schedule_name" ON "workflow_status" ("schedule_name") WHERE "schedule_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_owner_version"
    ON application_versions ("application_name", "version_name")
    WHERE "application_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_unclaimed_version"
    ON application_versions ("version_name")
    WHERE "application_name" IS NULL;
CREATE INDEX idx_workflow_input_retention
    ON workflow_input (retention_timestamp);
CREATE INDEX idx_workflow_output_retention
    ON workflow_output (retention_timestamp);
CREATE INDEX idx_operation_outputs_retention
    ON operation_outputs (retention_timestamp);
CREATE INDEX "idx_workflow_status_in_flight_v2" ON "workflow_status" ("queue_name", "status", "priority", "created_at", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING');
CREATE INDEX "idx_workflow_status_partition_dequeue_v3" ON "workflow_status" ("queue_name", "status", "queue_partition_key", "priority", "created_at", "workflow_uuid", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING') AND "queue_partition_key" IS NOT NULL;
CREATE INDEX "idx_operation_outputs_completed_at_function_name_v2" ON "operation_outputs" ("completed_at_epoch_ms", "function_name", "application_name");
CREATE INDEX "idx_application_versions_timestamp" ON "application_versions" ("version_timestamp" DESC);
CREATE INDEX "idx_application_versions_owner_timestamp" ON "application_versions" ("application_name", "version_timestamp" DESC);
CREATE INDEX "idx_workflow_status_suspended" ON "workflow_status" ("delay_until_epoch_ms") WHERE "status" = 'SUSPENDED';
CREATE INDEX "idx_workflow_status_deadline_v2" ON "workflow_status" ("workflow_deadline_epoch_ms") WHERE "status" IN ('ENQUEUED', 'PENDING', 'DELAYED', 'SUSPENDED') AND "workflow_deadline_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_external_objects_store_created_at" ON "external_objects" ("store_id", "created_at");
CREATE INDEX "idx_workflow_status_archive_pending" ON "workflow_status" ("application_name", "completed_at", "workflow_uuid") WHERE "archive_pending" IS TRUE;
CREATE INDEX "idx_workflow_status_object" ON "workflow_status" ("object_name", "created_at", "application_name") WHERE "object_name" IS NOT NULL;
CREATE INDEX "idx_workflow_status_object_id" ON "workflow_status" ("object_id", "created_at", "application_name") WHERE "object_id" IS NOT NULL;
COMMIT;
