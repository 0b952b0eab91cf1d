BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0003');
CREATE TABLE antennas (
	name TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	document JSON NOT NULL, 
	CONSTRAINT pk_antennas PRIMARY KEY (name)
);
INSERT INTO "antennas" VALUES('dish','2026-12-20 01:52:06.650449','{"name": "dish", "gain_dbi": 38.0, "angles_deg": [0.0, 5.0, 180.0], "co_polar_db": [0.0, -30.0, -60.0], "cross_polar_db": null, "description": null}');
CREATE TABLE api_keys (
	name TEXT NOT NULL, 
	digest TEXT NOT NULL, 
	scopes JSON NOT NULL, 
	created_at DATETIME NOT NULL, 
	revoked_at DATETIME, 
	CONSTRAINT pk_api_keys PRIMARY KEY (name), 
	CONSTRAINT uq_api_keys_digest UNIQUE (digest)
);
INSERT INTO "api_keys" VALUES('recorder','531854cef641648c7817441c3a04ae025e91d882aa1ac318057cba7e979b2140','["plan", "read", "rollout"]','2026-12-20 01:51:33.819413',NULL);
CREATE TABLE idempotency_keys (
	caller TEXT NOT NULL, 
	"key" TEXT NOT NULL, 
	fingerprint TEXT NOT NULL, 
	resource_id TEXT NOT NULL, 
	CONSTRAINT pk_idempotency_keys PRIMARY KEY (caller, "key")
);
INSERT INTO "idempotency_keys" VALUES('recorder','first','3ebd1bee69624d1076f3762627d1aa631d875b9b6a915eb1dcafbb27cef43427','0066306fd1be7d48bb91e58a9');
CREATE TABLE jobs (
	id TEXT NOT NULL, 
	workflow TEXT NOT NULL, 
	subject_id TEXT NOT NULL, 
	queue TEXT NOT NULL, 
	CONSTRAINT pk_jobs PRIMARY KEY (id)
);
INSERT INTO "jobs" VALUES('0066306ff629d10d508433cf5','solve_plan','0066306ff629357e9ac545bcc','plans-small');
INSERT INTO "jobs" VALUES('0066306ff719eb3b7a0202762','solve_plan','0066306ff7188ca565627cefe','plans-small');
CREATE TABLE plan_links (
	plan_id TEXT NOT NULL, 
	position INTEGER NOT NULL, 
	link TEXT NOT NULL, 
	from_site TEXT NOT NULL, 
	to_site TEXT NOT NULL, 
	polarization TEXT, 
	carrier INTEGER, 
	frequency_mhz DOUBLE NOT NULL, 
	bandwidth_mhz DOUBLE NOT NULL, 
	half TEXT, 
	sinr_db DOUBLE NOT NULL, 
	degradation_db DOUBLE NOT NULL, 
	clear BOOLEAN NOT NULL, 
	rate_mbps DOUBLE NOT NULL, 
	mode TEXT, 
	received_level_dbm DOUBLE NOT NULL, 
	fade_margin_db DOUBLE NOT NULL, 
	availability_percent DOUBLE, 
	availability_bound TEXT, 
	demand_share DOUBLE, 
	retuned BOOLEAN, 
	CONSTRAINT pk_plan_links PRIMARY KEY (plan_id, position), 
	CONSTRAINT fk_plan_links_plan_id FOREIGN KEY(plan_id) REFERENCES plans (id) ON DELETE CASCADE
);
INSERT INTO "plan_links" VALUES('0066306fd1be7d48bb91e58a9',0,'L0','S0','S1',NULL,1,17728.0,56.0,NULL,49.6384,0.0,1,923.4149,NULL,-41.8816,43.2384,NULL,NULL,NULL,NULL);
INSERT INTO "plan_links" VALUES('0066306fd1be7d48bb91e58a9',1,'L0','S1','S0',NULL,2,17784.0,56.0,NULL,49.6111,0.0,1,922.9053,NULL,-41.9089,43.2111,NULL,NULL,NULL,NULL);
INSERT INTO "plan_links" VALUES('0066306fe443e32abacba2836',0,'L0','S0','S1',NULL,1,17728.0,56.0,NULL,49.6384,0.0,1,923.4149,NULL,-41.8816,43.2384,NULL,NULL,NULL,0);
INSERT INTO "plan_links" VALUES('0066306fe443e32abacba2836',1,'L0','S1','S0',NULL,2,17784.0,56.0,NULL,49.6111,0.0,1,922.9053,NULL,-41.9089,43.2111,NULL,NULL,NULL,0);
INSERT INTO "plan_links" VALUES('0066306fe5292573331583344',0,'GA','G','A',NULL,1,17755.0,55.0,'lower',45.7306,3.183,0,835.5283,NULL,-42.6846,39.3306,NULL,NULL,NULL,0);
INSERT INTO "plan_links" VALUES('0066306fe5292573331583344',1,'GA','A','G',NULL,1,18765.0,55.0,'upper',45.4932,2.9399,0,831.1897,NULL,-43.1652,39.0932,NULL,NULL,NULL,0);
INSERT INTO "plan_links" VALUES('0066306fe5292573331583344',2,'BA','B','A',NULL,1,17755.0,55.0,'lower',45.7309,3.1829,0,835.5331,NULL,-42.6845,39.3309,NULL,NULL,NULL,0);
INSERT INTO "plan_links" VALUES('0066306fe5292573331583344',3,'BA','A','B',NULL,1,18765.0,55.0,'upper',45.4932,2.94,0,831.1913,NULL,-43.165,39.0932,NULL,NULL,NULL,0);
INSERT INTO "plan_links" VALUES('0066306fe5292573331583344',4,'BC','B','C',NULL,1,17810.0,55.0,'lower',48.8871,0.0,1,893.1981,NULL,-42.7111,42.4871,NULL,NULL,NULL,1);
INSERT INTO "plan_links" VALUES('0066306fe5292573331583344',5,'BC','C','B',NULL,1,18820.0,55.0,'upper',48.408,0.0,1,884.4445,NULL,-43.1903,42.008,NULL,NULL,NULL,1);
INSERT INTO "plan_links" VALUES('0066306ff0aca3770c2fc6eef',0,'GA','G','A',NULL,1,17755.0,55.0,'lower',45.7306,3.183,0,835.5283,NULL,-42.6846,39.3306,NULL,NULL,NULL,0);
INSERT INTO "plan_links" VALUES('0066306ff0aca3770c2fc6eef',1,'GA','A','G',NULL,1,18765.0,55.0,'upper',45.4932,2.9399,0,831.1897,NULL,-43.1652,39.0932,NULL,NULL,NULL,0);
INSERT INTO "plan_links" VALUES('0066306ff0aca3770c2fc6eef',2,'BA','B','A',NULL,1,17755.0,55.0,'lower',45.7309,3.1829,0,835.5331,NULL,-42.6845,39.3309,NULL,NULL,NULL,0);
INSERT INTO "plan_links" VALUES('0066306ff0aca3770c2fc6eef',3,'BA','A','B',NULL,1,18765.0,55.0,'upper',45.4932,2.94,0,831.1913,NULL,-43.165,39.0932,NULL,NULL,NULL,0);
INSERT INTO "plan_links" VALUES('0066306ff0aca3770c2fc6eef',4,'BC','B','C',NULL,1,17810.0,55.0,'lower',48.8871,0.0,1,893.1981,NULL,-42.7111,42.4871,NULL,NULL,NULL,0);
INSERT INTO "plan_links" VALUES('0066306ff0aca3770c2fc6eef',5,'BC','C','B',NULL,1,18820.0,55.0,'upper',48.408,0.0,1,884.4445,NULL,-43.1903,42.008,NULL,NULL,NULL,0);
CREATE TABLE plan_requests (
	plan_id TEXT NOT NULL, 
	parameters JSON NOT NULL, 
	antennas JSON NOT NULL, 
	rebased_topology TEXT, 
	CONSTRAINT pk_plan_requests PRIMARY KEY (plan_id), 
	CONSTRAINT fk_plan_requests_plan_id FOREIGN KEY(plan_id) REFERENCES plans (id) ON DELETE CASCADE
);
INSERT INTO "plan_requests" VALUES('0066306fd1be7d48bb91e58a9','{"algorithm": "fair", "profile": "paper", "carriers": {"preset": null, "count": 8, "start_mhz": 17700.0, "first_centre_mhz": null, "step_mhz": 56.0, "centres_mhz": null, "bandwidth_mhz": 56.0, "duplex_spacing_mhz": null}, "tolerance_db": 0.25, "seed": 0, "time_limit_s": 600.0, "effort": 1.0, "radio": {"tx_power_dbw": -20.65, "antenna_gain_dbi": 38.0, "antenna_diameter_m": null, "antenna_pattern": "dish", "feeder_loss_db": 0.0, "noise_dbw": -121.52, "antenna_height_m": 30.0, "ground_m": 0.0}, "satellite": {"longitude_deg": 13.0, "tx_power_dbw": 9.23, "beam_gain_dbi": 53.82, "carrier_to_interference_db": 10.54}, "dish": {"antenna_gain_dbi": 42.1, "antenna_diameter_m": null, "antenna_pattern": "S.465", "feeder_loss_db": 0.0, "noise_dbw": -126.94, "height_ratio": 0.5}, "duplex": {"strict": false, "mixed_site_guard_mhz": 27.5}, "filter_discrimination_db": [], "polarization": {"mode": null, "boresight_xpd_db": 30.0, "far_xpd_db": 5.0, "xpic_gain_db": 20.0}, "rates": {"links": "shannon", "ladder": null, "link_margin_db": 3.0, "terminals": "shannon", "terminal_margin_db": 1.0, "roll_off": 0.2}, "propagation": {"gas": false, "earth_curvature": false, "effective_earth_radius_km": 8500.0, "rain_rate_mm_h": null, "rain_height_m": 3000.0}, "weights": {"w1": 1.0, "w2": 1.0}, "demand_mbps": null, "target": null, "fewest_retunes": null, "max_retunes": null}','[{"name": "dish", "gain_dbi": 38.0, "angles_deg": [0.0, 5.0, 180.0], "co_polar_db": [0.0, -30.0, -60.0], "cross_polar_db": null, "description": null}]',NULL);
INSERT INTO "plan_requests" VALUES('0066306fe443e32abacba2836','{"algorithm": "as_is", "profile": "paper", "carriers": {"preset": null, "count": 8, "start_mhz": 17700.0, "first_centre_mhz": null, "step_mhz": 56.0, "centres_mhz": null, "bandwidth_mhz": 56.0, "duplex_spacing_mhz": null}, "tolerance_db": 0.25, "seed": 0, "time_limit_s": 600.0, "effort": 1.0, "radio": {"tx_power_dbw": -20.65, "antenna_gain_dbi": 38.0, "antenna_diameter_m": null, "antenna_pattern": "F.1245", "feeder_loss_db": 0.0, "noise_dbw": -121.52, "antenna_height_m": 30.0, "ground_m": 0.0}, "satellite": {"longitude_deg": 13.0, "tx_power_dbw": 9.23, "beam_gain_dbi": 53.82, "carrier_to_interference_db": 10.54}, "dish": {"antenna_gain_dbi": 42.1, "antenna_diameter_m": null, "antenna_pattern": "S.465", "feeder_loss_db": 0.0, "noise_dbw": -126.94, "height_ratio": 0.5}, "duplex": {"strict": false, "mixed_site_guard_mhz": 27.5}, "filter_discrimination_db": [], "polarization": {"mode": null, "boresight_xpd_db": 30.0, "far_xpd_db": 5.0, "xpic_gain_db": 20.0}, "rates": {"links": "shannon", "ladder": null, "link_margin_db": 3.0, "terminals": "shannon", "terminal_margin_db": 1.0, "roll_off": 0.2}, "propagation": {"gas": false, "earth_curvature": false, "effective_earth_radius_km": 8500.0, "rain_rate_mm_h": null, "rain_height_m": 3000.0}, "weights": {"w1": 1.0, "w2": 1.0}, "demand_mbps": null, "target": null, "fewest_retunes": null, "max_retunes": null}','[]','{"name":"Göteborg","sites":[{"id":"S0","lat":50.0,"lon":8.0},{"id":"S1","lat":50.02,"lon":8.03}],"links":[{"id":"L0","a":"S0","b":"S1","current":{"a_to_b_mhz":17728.0,"b_to_a_mhz":17784.0,"bandwidth_mhz":56.0}}],"satellite_terminals":[{"id":"T1","site":"S0","current":{"frequency_mhz":17840.0,"bandwidth_mhz":56.0}}],"external_stations":[],"path_losses":[]}');
INSERT INTO "plan_requests" VALUES('0066306fe4be5be26ad726bdb','{"algorithm": "fair", "profile": "paper", "carriers": {"preset": null, "count": 1, "start_mhz": 17700.0, "first_centre_mhz": null, "step_mhz": 56.0, "centres_mhz": null, "bandwidth_mhz": 56.0, "duplex_spacing_mhz": null}, "tolerance_db": 0.25, "seed": 0, "time_limit_s": 600.0, "effort": 1.0, "radio": {"tx_power_dbw": -20.65, "antenna_gain_dbi": 38.0, "antenna_diameter_m": null, "antenna_pattern": "F.1245", "feeder_loss_db": 0.0, "noise_dbw": -121.52, "antenna_height_m": 30.0, "ground_m": 0.0}, "satellite": {"longitude_deg": 13.0, "tx_power_dbw": 9.23, "beam_gain_dbi": 53.82, "carrier_to_interference_db": 10.54}, "dish": {"antenna_gain_dbi": 42.1, "antenna_diameter_m": null, "antenna_pattern": "S.465", "feeder_loss_db": 0.0, "noise_dbw": -126.94, "height_ratio": 0.5}, "duplex": {"strict": false, "mixed_site_guard_mhz": 27.5}, "filter_discrimination_db": [], "polarization": {"mode": null, "boresight_xpd_db": 30.0, "far_xpd_db": 5.0, "xpic_gain_db": 20.0}, "rates": {"links": "shannon", "ladder": null, "link_margin_db": 3.0, "terminals": "shannon", "terminal_margin_db": 1.0, "roll_off": 0.2}, "propagation": {"gas": false, "earth_curvature": false, "effective_earth_radius_km": 8500.0, "rain_rate_mm_h": null, "rain_height_m": 3000.0}, "weights": {"w1": 1.0, "w2": 1.0}, "demand_mbps": null, "target": null, "fewest_retunes": null, "max_retunes": null}','[]',NULL);
INSERT INTO "plan_requests" VALUES('0066306fe5292573331583344','{"algorithm": "fair", "profile": "paper", "carriers": {"preset": "18ghz-55", "count": 17, "start_mhz": null, "first_centre_mhz": 17755.0, "step_mhz": 55.0, "centres_mhz": null, "bandwidth_mhz": 55.0, "duplex_spacing_mhz": 1010.0}, "tolerance_db": 0.25, "seed": 0, "time_limit_s": 600.0, "effort": 1.0, "radio": {"tx_power_dbw": -20.65, "antenna_gain_dbi": 38.0, "antenna_diameter_m": null, "antenna_pattern": "F.1245", "feeder_loss_db": 0.0, "noise_dbw": -121.52, "antenna_height_m": 30.0, "ground_m": 0.0}, "satellite": {"longitude_deg": 13.0, "tx_power_dbw": 9.23, "beam_gain_dbi": 53.82, "carrier_to_interference_db": 10.54}, "dish": {"antenna_gain_dbi": 42.1, "antenna_diameter_m": null, "antenna_pattern": "S.465", "feeder_loss_db": 0.0, "noise_dbw": -126.94, "height_ratio": 0.5}, "duplex": {"strict": false, "mixed_site_guard_mhz": 27.5}, "filter_discrimination_db": [], "polarization": {"mode": null, "boresight_xpd_db": 30.0, "far_xpd_db": 5.0, "xpic_gain_db": 20.0}, "rates": {"links": "shannon", "ladder": null, "link_margin_db": 3.0, "terminals": "shannon", "terminal_margin_db": 1.0, "roll_off": 0.2}, "propagation": {"gas": false, "earth_curvature": false, "effective_earth_radius_km": 8500.0, "rain_rate_mm_h": null, "rain_height_m": 3000.0}, "weights": {"w1": 1.0, "w2": 1.0}, "demand_mbps": null, "target": null, "fewest_retunes": null, "max_retunes": null}','[]',NULL);
INSERT INTO "plan_requests" VALUES('0066306ff0aca3770c2fc6eef','{"algorithm": "as_is", "profile": "paper", "carriers": {"preset": "18ghz-55", "count": 17, "start_mhz": null, "first_centre_mhz": 17755.0, "step_mhz": 55.0, "centres_mhz": null, "bandwidth_mhz": 55.0, "duplex_spacing_mhz": 1010.0}, "tolerance_db": 0.25, "seed": 0, "time_limit_s": 600.0, "effort": 1.0, "radio": {"tx_power_dbw": -20.65, "antenna_gain_dbi": 38.0, "antenna_diameter_m": null, "antenna_pattern": "F.1245", "feeder_loss_db": 0.0, "noise_dbw": -121.52, "antenna_height_m": 30.0, "ground_m": 0.0}, "satellite": {"longitude_deg": 13.0, "tx_power_dbw": 9.23, "beam_gain_dbi": 53.82, "carrier_to_interference_db": 10.54}, "dish": {"antenna_gain_dbi": 42.1, "antenna_diameter_m": null, "antenna_pattern": "S.465", "feeder_loss_db": 0.0, "noise_dbw": -126.94, "height_ratio": 0.5}, "duplex": {"strict": false, "mixed_site_guard_mhz": 27.5}, "filter_discrimination_db": [], "polarization": {"mode": "ignore", "boresight_xpd_db": 30.0, "far_xpd_db": 5.0, "xpic_gain_db": 20.0}, "rates": {"links": "shannon", "ladder": null, "link_margin_db": 3.0, "terminals": "shannon", "terminal_margin_db": 1.0, "roll_off": 0.2}, "propagation": {"gas": false, "earth_curvature": false, "effective_earth_radius_km": 8500.0, "rain_rate_mm_h": null, "rain_height_m": 3000.0}, "weights": {"w1": 1.0, "w2": 1.0}, "demand_mbps": null, "target": null, "fewest_retunes": null, "max_retunes": null}','[]',NULL);
INSERT INTO "plan_requests" VALUES('0066306ff629357e9ac545bcc','{"algorithm": "fair", "profile": "paper", "carriers": {"preset": null, "count": 8, "start_mhz": 17700.0, "first_centre_mhz": null, "step_mhz": 56.0, "centres_mhz": null, "bandwidth_mhz": 56.0, "duplex_spacing_mhz": null}, "tolerance_db": 0.25, "seed": 0, "time_limit_s": 600.0, "effort": 1.0, "radio": {"tx_power_dbw": -20.65, "antenna_gain_dbi": 38.0, "antenna_diameter_m": null, "antenna_pattern": "F.1245", "feeder_loss_db": 0.0, "noise_dbw": -121.52, "antenna_height_m": 30.0, "ground_m": 0.0}, "satellite": {"longitude_deg": 13.0, "tx_power_dbw": 9.23, "beam_gain_dbi": 53.82, "carrier_to_interference_db": 10.54}, "dish": {"antenna_gain_dbi": 42.1, "antenna_diameter_m": null, "antenna_pattern": "S.465", "feeder_loss_db": 0.0, "noise_dbw": -126.94, "height_ratio": 0.5}, "duplex": {"strict": false, "mixed_site_guard_mhz": 27.5}, "filter_discrimination_db": [], "polarization": {"mode": null, "boresight_xpd_db": 30.0, "far_xpd_db": 5.0, "xpic_gain_db": 20.0}, "rates": {"links": "shannon", "ladder": null, "link_margin_db": 3.0, "terminals": "shannon", "terminal_margin_db": 1.0, "roll_off": 0.2}, "propagation": {"gas": false, "earth_curvature": false, "effective_earth_radius_km": 8500.0, "rain_rate_mm_h": null, "rain_height_m": 3000.0}, "weights": {"w1": 1.0, "w2": 1.0}, "demand_mbps": null, "target": null, "fewest_retunes": null, "max_retunes": null}','[]',NULL);
INSERT INTO "plan_requests" VALUES('0066306ff7188ca565627cefe','{"algorithm": "fair", "profile": "paper", "carriers": {"preset": null, "count": 8, "start_mhz": 17700.0, "first_centre_mhz": null, "step_mhz": 56.0, "centres_mhz": null, "bandwidth_mhz": 56.0, "duplex_spacing_mhz": null}, "tolerance_db": 0.25, "seed": 0, "time_limit_s": 600.0, "effort": 1.0, "radio": {"tx_power_dbw": -20.65, "antenna_gain_dbi": 38.0, "antenna_diameter_m": null, "antenna_pattern": "F.1245", "feeder_loss_db": 0.0, "noise_dbw": -121.52, "antenna_height_m": 30.0, "ground_m": 0.0}, "satellite": {"longitude_deg": 13.0, "tx_power_dbw": 9.23, "beam_gain_dbi": 53.82, "carrier_to_interference_db": 10.54}, "dish": {"antenna_gain_dbi": 42.1, "antenna_diameter_m": null, "antenna_pattern": "S.465", "feeder_loss_db": 0.0, "noise_dbw": -126.94, "height_ratio": 0.5}, "duplex": {"strict": false, "mixed_site_guard_mhz": 27.5}, "filter_discrimination_db": [], "polarization": {"mode": null, "boresight_xpd_db": 30.0, "far_xpd_db": 5.0, "xpic_gain_db": 20.0}, "rates": {"links": "shannon", "ladder": null, "link_margin_db": 3.0, "terminals": "shannon", "terminal_margin_db": 1.0, "roll_off": 0.2}, "propagation": {"gas": false, "earth_curvature": false, "effective_earth_radius_km": 8500.0, "rain_rate_mm_h": null, "rain_height_m": 3000.0}, "weights": {"w1": 1.0, "w2": 1.0}, "demand_mbps": null, "target": null, "fewest_retunes": null, "max_retunes": null}','[]',NULL);
CREATE TABLE plan_terminals (
	plan_id TEXT NOT NULL, 
	position INTEGER NOT NULL, 
	terminal TEXT NOT NULL, 
	site TEXT NOT NULL, 
	carrier INTEGER, 
	frequency_mhz DOUBLE NOT NULL, 
	bandwidth_mhz DOUBLE NOT NULL, 
	half TEXT, 
	sinr_db DOUBLE NOT NULL, 
	degradation_db DOUBLE NOT NULL, 
	clear BOOLEAN NOT NULL, 
	rate_mbps DOUBLE NOT NULL, 
	mode TEXT, 
	received_level_dbm DOUBLE NOT NULL, 
	fade_margin_db DOUBLE NOT NULL, 
	availability_percent DOUBLE, 
	availability_bound TEXT, 
	demand_share DOUBLE, 
	retuned BOOLEAN, 
	CONSTRAINT pk_plan_terminals PRIMARY KEY (plan_id, position), 
	CONSTRAINT fk_plan_terminals_plan_id FOREIGN KEY(plan_id) REFERENCES plans (id) ON DELETE CASCADE
);
INSERT INTO "plan_terminals" VALUES('0066306fd1be7d48bb91e58a9',0,'T1','S0',3,17840.0,56.0,NULL,10.2966,0.0,1,198.7587,NULL,-74.0084,24.8326,NULL,NULL,NULL,NULL);
INSERT INTO "plan_terminals" VALUES('0066306fe443e32abacba2836',0,'T1','S0',3,17840.0,56.0,NULL,10.2966,0.0,1,198.7587,NULL,-74.0084,24.8326,NULL,NULL,NULL,0);
CREATE TABLE plans (
	id TEXT NOT NULL, 
	status TEXT NOT NULL, 
	topology_id TEXT NOT NULL, 
	topology_revision INTEGER NOT NULL, 
	topology_name TEXT, 
	base_plan_id TEXT, 
	algorithm TEXT NOT NULL, 
	carrier_count INTEGER NOT NULL, 
	created_by TEXT, 
	request_id TEXT, 
	created_at DATETIME NOT NULL, 
	finished_at DATETIME, 
	size_class TEXT NOT NULL, 
	attempts INTEGER NOT NULL, 
	run_id TEXT, 
	progress JSON, 
	summary JSON, 
	error JSON, 
	details JSON NOT NULL, 
	CONSTRAINT pk_plans PRIMARY KEY (id), 
	CONSTRAINT fk_plans_topology_id FOREIGN KEY(topology_id, topology_revision) REFERENCES topology_revisions (topology_id, revision)
);
INSERT INTO "plans" VALUES('0066306fd1be7d48bb91e58a9','succeeded','0066306fd18d8b57c25ab3da0',1,'Göteborg',NULL,'fair',8,'recorder','ddfbf83d376d518e','2026-12-20 01:52:07.682004','2026-12-20 01:52:26.039986','small',1,NULL,NULL,'{"fair_level_db": null, "upper_bound_db": null, "optimal": true, "level_basis": "sinr", "fair_share": null, "min_rate_mbps": 198.7587, "sum_rate_mbps": 2045.0789, "jain_index": 0.799399, "p5_sinr_db": 49.6124, "spectral_efficiency": {"satellite_without_terrestrial": 0.4437, "satellite": 0.4437, "terrestrial": 4.1213, "total": 4.5649}, "spectrum_mhz": 448.0, "retunes": null, "retunes_minimal": null, "solve_time_s": 0.9636, "proof_time_s": 0.3681, "time_limit_hit": false}',NULL,'{"parameters": {"algorithm": "fair", "profile": "paper", "carriers": {"preset": null, "count": 8, "start_mhz": 17700.0, "first_centre_mhz": null, "step_mhz": 56.0, "centres_mhz": null, "bandwidth_mhz": 56.0, "duplex_spacing_mhz": null}, "tolerance_db": 0.25, "seed": 0, "time_limit_s": 600.0, "effort": 1.0, "radio": {"tx_power_dbw": -20.65, "antenna_gain_dbi": 38.0, "antenna_diameter_m": null, "antenna_pattern": "dish", "feeder_loss_db": 0.0, "noise_dbw": -121.52, "antenna_height_m": 30.0, "ground_m": 0.0}, "satellite": {"longitude_deg": 13.0, "tx_power_dbw": 9.23, "beam_gain_dbi": 53.82, "carrier_to_interference_db": 10.54}, "dish": {"antenna_gain_dbi": 42.1, "antenna_diameter_m": null, "antenna_pattern": "S.465", "feeder_loss_db": 0.0, "noise_dbw": -126.94, "height_ratio": 0.5}, "duplex": {"strict": false, "mixed_site_guard_mhz": 27.5}, "filter_discrimination_db": [], "polarization": {"mode": "ignore", "boresight_xpd_db": 30.0, "far_xpd_db": 5.0, "xpic_gain_db": 20.0}, "rates": {"links": "shannon", "ladder": null, "link_margin_db": 3.0, "terminals": "shannon", "terminal_margin_db": 1.0, "roll_off": 0.2}, "propagation": {"gas": false, "earth_curvature": false, "effective_earth_radius_km": 8500.0, "rain_rate_mm_h": null, "rain_height_m": 3000.0}, "weights": {"w1": 1.0, "w2": 1.0}, "demand_mbps": null, "target": null, "fewest_retunes": false, "max_retunes": null}, "external_stations": [], "bottleneck": null, "mixed_sites": [], "least_spectrum": null, "warnings": []}');
INSERT INTO "plans" VALUES('0066306fe443e32abacba2836','succeeded','0066306fd18d8b57c25ab3da0',1,'Göteborg','0066306fd1be7d48bb91e58a9','as_is',8,'recorder','d0a44179a6ddb372','2026-12-20 01:52:27.102770','2026-12-20 01:52:27.390069','small',1,NULL,NULL,'{"fair_level_db": null, "upper_bound_db": null, "optimal": false, "level_basis": "sinr", "fair_share": null, "min_rate_mbps": 198.7587, "sum_rate_mbps": 2045.0789, "jain_index": 0.799399, "p5_sinr_db": 49.6124, "spectral_efficiency": {"satellite_without_terrestrial": 0.4437, "satellite": 0.4437, "terrestrial": 4.1213, "total": 4.5649}, "spectrum_mhz": 448.0, "retunes": 0, "retunes_minimal": null, "solve_time_s": 0.0688, "proof_time_s": null, "time_limit_hit": false}',NULL,'{"parameters": {"algorithm": "as_is", "profile": "paper", "carriers": {"preset": null, "count": 8, "start_mhz": 17700.0, "first_centre_mhz": null, "step_mhz": 56.0, "centres_mhz": null, "bandwidth_mhz": 56.0, "duplex_spacing_mhz": null}, "tolerance_db": 0.25, "seed": 0, "time_limit_s": 600.0, "effort": 1.0, "radio": {"tx_power_dbw": -20.65, "antenna_gain_dbi": 38.0, "antenna_diameter_m": null, "antenna_pattern": "F.1245", "feeder_loss_db": 0.0, "noise_dbw": -121.52, "antenna_height_m": 30.0, "ground_m": 0.0}, "satellite": {"longitude_deg": 13.0, "tx_power_dbw": 9.23, "beam_gain_dbi": 53.82, "carrier_to_interference_db": 10.54}, "dish": {"antenna_gain_dbi": 42.1, "antenna_diameter_m": null, "antenna_pattern": "S.465", "feeder_loss_db": 0.0, "noise_dbw": -126.94, "height_ratio": 0.5}, "duplex": {"strict": false, "mixed_site_guard_mhz": 27.5}, "filter_discrimination_db": [], "polarization": {"mode": "ignore", "boresight_xpd_db": 30.0, "far_xpd_db": 5.0, "xpic_gain_db": 20.0}, "rates": {"links": "shannon", "ladder": null, "link_margin_db": 3.0, "terminals": "shannon", "terminal_margin_db": 1.0, "roll_off": 0.2}, "propagation": {"gas": false, "earth_curvature": false, "effective_earth_radius_km": 8500.0, "rain_rate_mm_h": null, "rain_height_m": 3000.0}, "weights": {"w1": 1.0, "w2": 1.0}, "demand_mbps": null, "target": null, "fewest_retunes": false, "max_retunes": null}, "external_stations": [], "bottleneck": null, "mixed_sites": [], "least_spectrum": null, "warnings": []}');
INSERT INTO "plans" VALUES('0066306fe4be5be26ad726bdb','infeasible','0066306fd18d8b57c25ab3da0',2,'chain',NULL,'fair',1,'recorder','4f54fb5b5cf1890b','2026-12-20 01:52:27.604414','2026-12-20 01:52:27.863039','small',1,NULL,NULL,NULL,'{"code": "too_few_carriers", "detail": "There is no legal plan on 1 carrier for link L1: one of sites S1 and S2 would send and receive on the same or too close a channel. The least that would do is 2 carriers.", "sites": ["S1", "S2"], "links": ["L1"], "terminals": [], "external_stations": [], "least_carriers": 2}','{"parameters": {"algorithm": "fair", "profile": "paper", "carriers": {"preset": null, "count": 1, "start_mhz": 17700.0, "first_centre_mhz": null, "step_mhz": 56.0, "centres_mhz": null, "bandwidth_mhz": 56.0, "duplex_spacing_mhz": null}, "tolerance_db": 0.25, "seed": 0, "time_limit_s": 600.0, "effort": 1.0, "radio": {"tx_power_dbw": -20.65, "antenna_gain_dbi": 38.0, "antenna_diameter_m": null, "antenna_pattern": "F.1245", "feeder_loss_db": 0.0, "noise_dbw": -121.52, "antenna_height_m": 30.0, "ground_m": 0.0}, "satellite": {"longitude_deg": 13.0, "tx_power_dbw": 9.23, "beam_gain_dbi": 53.82, "carrier_to_interference_db": 10.54}, "dish": {"antenna_gain_dbi": 42.1, "antenna_diameter_m": null, "antenna_pattern": "S.465", "feeder_loss_db": 0.0, "noise_dbw": -126.94, "height_ratio": 0.5}, "duplex": {"strict": false, "mixed_site_guard_mhz": 27.5}, "filter_discrimination_db": [], "polarization": {"mode": "ignore", "boresight_xpd_db": 30.0, "far_xpd_db": 5.0, "xpic_gain_db": 20.0}, "rates": {"links": "shannon", "ladder": null, "link_margin_db": 3.0, "terminals": "shannon", "terminal_margin_db": 1.0, "roll_off": 0.2}, "propagation": {"gas": false, "earth_curvature": false, "effective_earth_radius_km": 8500.0, "rain_rate_mm_h": null, "rain_height_m": 3000.0}, "weights": {"w1": 1.0, "w2": 1.0}, "demand_mbps": null, "target": null, "fewest_retunes": false, "max_retunes": null}, "external_stations": [], "bottleneck": null, "mixed_sites": [], "least_spectrum": null, "warnings": []}');
INSERT INTO "plans" VALUES('0066306fe5292573331583344','succeeded','0066306fe528bd22c654018a7',1,NULL,NULL,'fair',17,'recorder','8c67cdbe5d9a3cc4','2026-12-20 01:52:28.041815','2026-12-20 01:52:33.959450','small',1,NULL,NULL,'{"fair_level_db": 45.4932, "upper_bound_db": 45.59, "optimal": true, "level_basis": "sinr", "fair_share": null, "min_rate_mbps": 831.1897, "sum_rate_mbps": 5111.085, "jain_index": 0.999046, "p5_sinr_db": 45.4932, "spectral_efficiency": {"satellite_without_terrestrial": 0.0, "satellite": 0.0, "terrestrial": 23.2322, "total": 23.2322}, "spectrum_mhz": 220.0, "retunes": 1, "retunes_minimal": null, "solve_time_s": 5.8095, "proof_time_s": 0.0454, "time_limit_hit": false}',NULL,'{"parameters": {"algorithm": "fair", "profile": "paper", "carriers": {"preset": "18ghz-55", "count": 17, "start_mhz": null, "first_centre_mhz": 17755.0, "step_mhz": 55.0, "centres_mhz": null, "bandwidth_mhz": 55.0, "duplex_spacing_mhz": 1010.0}, "tolerance_db": 0.25, "seed": 0, "time_limit_s": 600.0, "effort": 1.0, "radio": {"tx_power_dbw": -20.65, "antenna_gain_dbi": 38.0, "antenna_diameter_m": null, "antenna_pattern": "F.1245", "feeder_loss_db": 0.0, "noise_dbw": -121.52, "antenna_height_m": 30.0, "ground_m": 0.0}, "satellite": {"longitude_deg": 13.0, "tx_power_dbw": 9.23, "beam_gain_dbi": 53.82, "carrier_to_interference_db": 10.54}, "dish": {"antenna_gain_dbi": 42.1, "antenna_diameter_m": null, "antenna_pattern": "S.465", "feeder_loss_db": 0.0, "noise_dbw": -126.94, "height_ratio": 0.5}, "duplex": {"strict": false, "mixed_site_guard_mhz": 27.5}, "filter_discrimination_db": [], "polarization": {"mode": "ignore", "boresight_xpd_db": 30.0, "far_xpd_db": 5.0, "xpic_gain_db": 20.0}, "rates": {"links": "shannon", "ladder": null, "link_margin_db": 3.0, "terminals": "shannon", "terminal_margin_db": 1.0, "roll_off": 0.2}, "propagation": {"gas": false, "earth_curvature": false, "effective_earth_radius_km": 8500.0, "rain_rate_mm_h": null, "rain_height_m": 3000.0}, "weights": {"w1": 1.0, "w2": 1.0}, "demand_mbps": null, "target": null, "fewest_retunes": false, "max_retunes": null}, "external_stations": [], "bottleneck": {"links": ["BA", "GA"], "terminals": [], "sites": ["A", "B", "G"], "external_stations": [], "explanation": "Links BA and GA cannot both reach 45.59 dB on 1 channel pair, whatever the rest of the network does. To do better, add a carrier or fit antennas with lower side lobes at A."}, "mixed_sites": [], "least_spectrum": null, "warnings": []}');
INSERT INTO "plans" VALUES('0066306ff0aca3770c2fc6eef','succeeded','0066306fe528bd22c654018a7',2,NULL,NULL,'as_is',17,'recorder',NULL,'2026-12-20 01:52:40.114743','2026-12-20 01:52:40.627064','small',1,NULL,NULL,'{"fair_level_db": 45.4932, "upper_bound_db": null, "optimal": false, "level_basis": "sinr", "fair_share": null, "min_rate_mbps": 831.1897, "sum_rate_mbps": 5111.085, "jain_index": 0.999046, "p5_sinr_db": 45.4932, "spectral_efficiency": {"satellite_without_terrestrial": 0.0, "satellite": 0.0, "terrestrial": 23.2322, "total": 23.2322}, "spectrum_mhz": 220.0, "retunes": 0, "retunes_minimal": null, "solve_time_s": 0.143, "proof_time_s": null, "time_limit_hit": false}',NULL,'{"parameters": {"algorithm": "as_is", "profile": "paper", "carriers": {"preset": "18ghz-55", "count": 17, "start_mhz": null, "first_centre_mhz": 17755.0, "step_mhz": 55.0, "centres_mhz": null, "bandwidth_mhz": 55.0, "duplex_spacing_mhz": 1010.0}, "tolerance_db": 0.25, "seed": 0, "time_limit_s": 600.0, "effort": 1.0, "radio": {"tx_power_dbw": -20.65, "antenna_gain_dbi": 38.0, "antenna_diameter_m": null, "antenna_pattern": "F.1245", "feeder_loss_db": 0.0, "noise_dbw": -121.52, "antenna_height_m": 30.0, "ground_m": 0.0}, "satellite": {"longitude_deg": 13.0, "tx_power_dbw": 9.23, "beam_gain_dbi": 53.82, "carrier_to_interference_db": 10.54}, "dish": {"antenna_gain_dbi": 42.1, "antenna_diameter_m": null, "antenna_pattern": "S.465", "feeder_loss_db": 0.0, "noise_dbw": -126.94, "height_ratio": 0.5}, "duplex": {"strict": false, "mixed_site_guard_mhz": 27.5}, "filter_discrimination_db": [], "polarization": {"mode": "ignore", "boresight_xpd_db": 30.0, "far_xpd_db": 5.0, "xpic_gain_db": 20.0}, "rates": {"links": "shannon", "ladder": null, "link_margin_db": 3.0, "terminals": "shannon", "terminal_margin_db": 1.0, "roll_off": 0.2}, "propagation": {"gas": false, "earth_curvature": false, "effective_earth_radius_km": 8500.0, "rain_rate_mm_h": null, "rain_height_m": 3000.0}, "weights": {"w1": 1.0, "w2": 1.0}, "demand_mbps": null, "target": null, "fewest_retunes": false, "max_retunes": null}, "external_stations": [], "bottleneck": null, "mixed_sites": [], "least_spectrum": null, "warnings": []}');
INSERT INTO "plans" VALUES('0066306ff629357e9ac545bcc','running','0066306ff6272dff862510f68',1,'chain',NULL,'fair',8,'recorder','b6174f513903b9a8','2026-12-20 01:52:45.867863',NULL,'small',1,'0066306ff64ee535c4a3ce259','{"stage": "starting", "fraction": 0.0, "fair_level_db": null}',NULL,NULL,'{"parameters": {"algorithm": "fair", "profile": "paper", "carriers": {"preset": null, "count": 8, "start_mhz": 17700.0, "first_centre_mhz": null, "step_mhz": 56.0, "centres_mhz": null, "bandwidth_mhz": 56.0, "duplex_spacing_mhz": null}, "tolerance_db": 0.25, "seed": 0, "time_limit_s": 600.0, "effort": 1.0, "radio": {"tx_power_dbw": -20.65, "antenna_gain_dbi": 38.0, "antenna_diameter_m": null, "antenna_pattern": "F.1245", "feeder_loss_db": 0.0, "noise_dbw": -121.52, "antenna_height_m": 30.0, "ground_m": 0.0}, "satellite": {"longitude_deg": 13.0, "tx_power_dbw": 9.23, "beam_gain_dbi": 53.82, "carrier_to_interference_db": 10.54}, "dish": {"antenna_gain_dbi": 42.1, "antenna_diameter_m": null, "antenna_pattern": "S.465", "feeder_loss_db": 0.0, "noise_dbw": -126.94, "height_ratio": 0.5}, "duplex": {"strict": false, "mixed_site_guard_mhz": 27.5}, "filter_discrimination_db": [], "polarization": {"mode": null, "boresight_xpd_db": 30.0, "far_xpd_db": 5.0, "xpic_gain_db": 20.0}, "rates": {"links": "shannon", "ladder": null, "link_margin_db": 3.0, "terminals": "shannon", "terminal_margin_db": 1.0, "roll_off": 0.2}, "propagation": {"gas": false, "earth_curvature": false, "effective_earth_radius_km": 8500.0, "rain_rate_mm_h": null, "rain_height_m": 3000.0}, "weights": {"w1": 1.0, "w2": 1.0}, "demand_mbps": null, "target": null, "fewest_retunes": null, "max_retunes": null}}');
INSERT INTO "plans" VALUES('0066306ff7188ca565627cefe','queued','0066306ff7181eb107b85a8ce',1,'chain',NULL,'fair',8,'recorder','7b53faedeca20947','2026-12-20 01:52:46.848202',NULL,'small',0,NULL,NULL,NULL,NULL,'{"parameters": {"algorithm": "fair", "profile": "paper", "carriers": {"preset": null, "count": 8, "start_mhz": 17700.0, "first_centre_mhz": null, "step_mhz": 56.0, "centres_mhz": null, "bandwidth_mhz": 56.0, "duplex_spacing_mhz": null}, "tolerance_db": 0.25, "seed": 0, "time_limit_s": 600.0, "effort": 1.0, "radio": {"tx_power_dbw": -20.65, "antenna_gain_dbi": 38.0, "antenna_diameter_m": null, "antenna_pattern": "F.1245", "feeder_loss_db": 0.0, "noise_dbw": -121.52, "antenna_height_m": 30.0, "ground_m": 0.0}, "satellite": {"longitude_deg": 13.0, "tx_power_dbw": 9.23, "beam_gain_dbi": 53.82, "carrier_to_interference_db": 10.54}, "dish": {"antenna_gain_dbi": 42.1, "antenna_diameter_m": null, "antenna_pattern": "S.465", "feeder_loss_db": 0.0, "noise_dbw": -126.94, "height_ratio": 0.5}, "duplex": {"strict": false, "mixed_site_guard_mhz": 27.5}, "filter_discrimination_db": [], "polarization": {"mode": null, "boresight_xpd_db": 30.0, "far_xpd_db": 5.0, "xpic_gain_db": 20.0}, "rates": {"links": "shannon", "ladder": null, "link_margin_db": 3.0, "terminals": "shannon", "terminal_margin_db": 1.0, "roll_off": 0.2}, "propagation": {"gas": false, "earth_curvature": false, "effective_earth_radius_km": 8500.0, "rain_rate_mm_h": null, "rain_height_m": 3000.0}, "weights": {"w1": 1.0, "w2": 1.0}, "demand_mbps": null, "target": null, "fewest_retunes": null, "max_retunes": null}}');
CREATE TABLE rollout_steps (
	rollout_id TEXT NOT NULL, 
	link TEXT NOT NULL, 
	position INTEGER NOT NULL, 
	status TEXT NOT NULL, 
	document JSON NOT NULL, 
	CONSTRAINT pk_rollout_steps PRIMARY KEY (rollout_id, link), 
	CONSTRAINT fk_rollout_steps_rollout_id FOREIGN KEY(rollout_id) REFERENCES rollouts (id) ON DELETE CASCADE
);
INSERT INTO "rollout_steps" VALUES('0066306feb1d2fc5c629a88a3','BC',0,'done','{"link": "BC", "status": "done", "radios": [{"link": "BC", "site": "C", "device": "C", "interface": "radio C/B", "end": "far", "before": {"tx_mhz": 18765.0, "rx_mhz": 17755.0, "bandwidth_mhz": 55.0}, "after": {"tx_mhz": 18820.0, "rx_mhz": 17810.0, "bandwidth_mhz": 55.0}, "merge": {"ietf-interfaces:interfaces": {"interface": [{"name": "radio C/B", "type": "iana-if-type:microwaveCarrierTermination", "ietf-microwave-radio-link:tx-frequency": 18820000, "ietf-microwave-radio-link:rx-frequency": 17810000}]}}}, {"link": "BC", "site": "B", "device": "B", "interface": "radio B/C", "end": "near", "before": {"tx_mhz": 17755.0, "rx_mhz": 18765.0, "bandwidth_mhz": 55.0}, "after": {"tx_mhz": 17810.0, "rx_mhz": 18820.0, "bandwidth_mhz": 55.0}, "merge": {"ietf-interfaces:interfaces": {"interface": [{"name": "radio B/C", "type": "iana-if-type:microwaveCarrierTermination", "ietf-microwave-radio-link:tx-frequency": 17810000, "ietf-microwave-radio-link:rx-frequency": 18820000}]}}}], "sent_to_far_end": null, "detail": null}');
CREATE TABLE rollouts (
	id TEXT NOT NULL, 
	status TEXT NOT NULL, 
	plan_id TEXT NOT NULL, 
	topology_id TEXT NOT NULL, 
	manager TEXT NOT NULL, 
	controller TEXT NOT NULL, 
	dry_run BOOLEAN NOT NULL, 
	on_failure TEXT NOT NULL, 
	accept_manual_changes BOOLEAN NOT NULL, 
	write_back_manager TEXT, 
	started_by TEXT, 
	created_at DATETIME NOT NULL, 
	finished_at DATETIME, 
	held_controller TEXT, 
	held_topology_id TEXT, 
	run_id TEXT, 
	goal TEXT NOT NULL, 
	is_checked BOOLEAN NOT NULL, 
	cancel_requested BOOLEAN NOT NULL, 
	error JSON, 
	history JSON NOT NULL, 
	write_back JSON, 
	mismatches JSON NOT NULL, 
	manual_changes JSON NOT NULL, 
	warnings JSON NOT NULL, 
	outcome JSON, 
	plan_document TEXT, 
	request_document TEXT, 
	CONSTRAINT pk_rollouts PRIMARY KEY (id), 
	CONSTRAINT uq_rollouts_held_controller UNIQUE (held_controller), 
	CONSTRAINT uq_rollouts_held_topology_id UNIQUE (held_topology_id)
);
INSERT INTO "rollouts" VALUES('0066306feb1d2fc5c629a88a3','succeeded','0066306fe5292573331583344','0066306fe528bd22c654018a7','core','7d4880e128a2a2c53c810db8eb293f0b0e0cfd69da79e532c43e8d99a210eb5f',0,'roll_back',0,NULL,'recorder','2026-12-20 01:52:34.284284','2026-12-20 01:52:40.115905',NULL,NULL,NULL,'after',1,0,NULL,'[{"action": "start", "by": "recorder", "at": "2026-12-20T01:52:34.360407Z"}]',NULL,'[]','[]','[]','{"radios": [{"link": "GA", "site": "G", "device": "G", "interface": "radio G/A", "tuning": {"tx_mhz": 17755.0, "rx_mhz": 18765.0, "bandwidth_mhz": 55.0}, "confirmed": true}, {"link": "GA", "site": "A", "device": "A", "interface": "radio A/G", "tuning": {"tx_mhz": 18765.0, "rx_mhz": 17755.0, "bandwidth_mhz": 55.0}, "confirmed": true}, {"link": "BA", "site": "B", "device": "B", "interface": "radio B/A", "tuning": {"tx_mhz": 17755.0, "rx_mhz": 18765.0, "bandwidth_mhz": 55.0}, "confirmed": true}, {"link": "BA", "site": "A", "device": "A", "interface": "radio A/B", "tuning": {"tx_mhz": 18765.0, "rx_mhz": 17755.0, "bandwidth_mhz": 55.0}, "confirmed": true}, {"link": "BC", "site": "B", "device": "B", "interface": "radio B/C", "tuning": {"tx_mhz": 17810.0, "rx_mhz": 18820.0, "bandwidth_mhz": 55.0}, "confirmed": true}, {"link": "BC", "site": "C", "device": "C", "interface": "radio C/B", "tuning": {"tx_mhz": 18820.0, "rx_mhz": 17810.0, "bandwidth_mhz": 55.0}, "confirmed": true}], "broken_links": [], "topology_revision": 2, "score_plan_id": "0066306ff0aca3770c2fc6eef"}','{"id":"0066306fe5292573331583344","status":"succeeded","topology_id":"0066306fe528bd22c654018a7","topology_revision":1,"topology_name":null,"base_plan_id":null,"created_at":"2026-12-20T01:52:28.041815Z","finished_at":"2026-12-20T01:52:33.959450Z","progress":null,"parameters":{"algorithm":"fair","profile":"paper","carriers":{"preset":"18ghz-55","count":17,"start_mhz":null,"first_centre_mhz":17755.0,"step_mhz":55.0,"centres_mhz":null,"bandwidth_mhz":55.0,"duplex_spacing_mhz":1010.0},"tolerance_db":0.25,"seed":0,"time_limit_s":600.0,"effort":1.0,"radio":{"tx_power_dbw":-20.65,"antenna_gain_dbi":38.0,"antenna_diameter_m":null,"antenna_pattern":"F.1245","feeder_loss_db":0.0,"noise_dbw":-121.52,"antenna_height_m":30.0,"ground_m":0.0},"satellite":{"longitude_deg":13.0,"tx_power_dbw":9.23,"beam_gain_dbi":53.82,"carrier_to_interference_db":10.54},"dish":{"antenna_gain_dbi":42.1,"antenna_diameter_m":null,"antenna_pattern":"S.465","feeder_loss_db":0.0,"noise_dbw":-126.94,"height_ratio":0.5},"duplex":{"strict":false,"mixed_site_guard_mhz":27.5},"filter_discrimination_db":[],"polarization":{"mode":"ignore","boresight_xpd_db":30.0,"far_xpd_db":5.0,"xpic_gain_db":20.0},"rates":{"links":"shannon","ladder":null,"link_margin_db":3.0,"terminals":"shannon","terminal_margin_db":1.0,"roll_off":0.2},"propagation":{"gas":false,"earth_curvature":false,"effective_earth_radius_km":8500.0,"rain_rate_mm_h":null,"rain_height_m":3000.0},"weights":{"w1":1.0,"w2":1.0},"demand_mbps":null,"target":null,"fewest_retunes":false,"max_retunes":null},"summary":{"fair_level_db":45.4932,"upper_bound_db":45.59,"optimal":true,"level_basis":"sinr","fair_share":null,"min_rate_mbps":831.1897,"sum_rate_mbps":5111.085,"jain_index":0.999046,"p5_sinr_db":45.4932,"spectral_efficiency":{"satellite_without_terrestrial":0.0,"satellite":0.0,"terrestrial":23.2322,"total":23.2322},"spectrum_mhz":220.0,"retunes":1,"retunes_minimal":null,"solve_time_s":5.8095,"proof_time_s":0.0454,"time_limit_hit":false},"links":[{"link":"GA","from":"G","to":"A","carrier":1,"frequency_mhz":17755.0,"bandwidth_mhz":55.0,"half":"lower","sinr_db":45.7306,"degradation_db":3.183,"clear":false,"rate_mbps":835.5283,"mode":null,"received_level_dbm":-42.6846,"fade_margin_db":39.3306,"availability_percent":null,"availability_bound":null,"demand_share":null,"retuned":false,"polarization":null},{"link":"GA","from":"A","to":"G","carrier":1,"frequency_mhz":18765.0,"bandwidth_mhz":55.0,"half":"upper","sinr_db":45.4932,"degradation_db":2.9399,"clear":false,"rate_mbps":831.1897,"mode":null,"received_level_dbm":-43.1652,"fade_margin_db":39.0932,"availability_percent":null,"availability_bound":null,"demand_share":null,"retuned":false,"polarization":null},{"link":"BA","from":"B","to":"A","carrier":1,"frequency_mhz":17755.0,"bandwidth_mhz":55.0,"half":"lower","sinr_db":45.7309,"degradation_db":3.1829,"clear":false,"rate_mbps":835.5331,"mode":null,"received_level_dbm":-42.6845,"fade_margin_db":39.3309,"availability_percent":null,"availability_bound":null,"demand_share":null,"retuned":false,"polarization":null},{"link":"BA","from":"A","to":"B","carrier":1,"frequency_mhz":18765.0,"bandwidth_mhz":55.0,"half":"upper","sinr_db":45.4932,"degradation_db":2.94,"clear":false,"rate_mbps":831.1913,"mode":null,"received_level_dbm":-43.165,"fade_margin_db":39.0932,"availability_percent":null,"availability_bound":null,"demand_share":null,"retuned":false,"polarization":null},{"link":"BC","from":"B","to":"C","carrier":1,"frequency_mhz":17810.0,"bandwidth_mhz":55.0,"half":"lower","sinr_db":48.8871,"degradation_db":0.0,"clear":true,"rate_mbps":893.1981,"mode":null,"received_level_dbm":-42.7111,"fade_margin_db":42.4871,"availability_percent":null,"availability_bound":null,"demand_share":null,"retuned":true,"polarization":null},{"link":"BC","from":"C","to":"B","carrier":1,"frequency_mhz":18820.0,"bandwidth_mhz":55.0,"half":"upper","sinr_db":48.408,"degradation_db":0.0,"clear":true,"rate_mbps":884.4445,"mode":null,"received_level_dbm":-43.1903,"fade_margin_db":42.008,"availability_percent":null,"availability_bound":null,"demand_share":null,"retuned":true,"polarization":null}],"satellite_links":[],"external_stations":[],"bottleneck":{"links":["BA","GA"],"terminals":[],"sites":["A","B","G"],"external_stations":[],"explanation":"Links BA and GA cannot both reach 45.59 dB on 1 channel pair, whatever the rest of the network does. To do better, add a carrier or fit antennas with lower side lobes at A."},"mixed_sites":[],"least_spectrum":null,"warnings":[],"error":null}','{"topology":{"sites":[{"id":"G","lat":60.0,"lon":24.0},{"id":"A","lat":60.03,"lon":24.01},{"id":"B","lat":60.06,"lon":24.0},{"id":"C","lat":60.09,"lon":24.01}],"links":[{"id":"GA","a":"G","b":"A","a_end":{"interface":"radio G/A"},"b_end":{"interface":"radio A/G"},"carriers":{"count":1,"centres_mhz":[17755.0],"bandwidth_mhz":55.0,"duplex_spacing_mhz":1010.0},"current":{"a_to_b_mhz":17755.0,"b_to_a_mhz":18765.0,"bandwidth_mhz":55.0}},{"id":"BA","a":"B","b":"A","a_end":{"interface":"radio B/A"},"b_end":{"interface":"radio A/B"},"carriers":{"count":1,"centres_mhz":[17755.0],"bandwidth_mhz":55.0,"duplex_spacing_mhz":1010.0},"current":{"a_to_b_mhz":17755.0,"b_to_a_mhz":18765.0,"bandwidth_mhz":55.0}},{"id":"BC","a":"B","b":"C","a_end":{"interface":"radio B/C"},"b_end":{"interface":"radio C/B"},"carriers":{"count":1,"centres_mhz":[17810.0],"bandwidth_mhz":55.0,"duplex_spacing_mhz":1010.0},"current":{"a_to_b_mhz":17755.0,"b_to_a_mhz":18765.0,"bandwidth_mhz":55.0}}],"satellite_terminals":[],"external_stations":[],"path_losses":[]},"base_plan_id":null,"parameters":{"algorithm":"fair","profile":"paper","carriers":{"preset":"18ghz-55","count":17,"start_mhz":null,"first_centre_mhz":17755.0,"step_mhz":55.0,"centres_mhz":null,"bandwidth_mhz":55.0,"duplex_spacing_mhz":1010.0},"tolerance_db":0.25,"seed":0,"time_limit_s":600.0,"effort":1.0,"radio":{"tx_power_dbw":-20.65,"antenna_gain_dbi":38.0,"antenna_diameter_m":null,"antenna_pattern":"F.1245","feeder_loss_db":0.0,"noise_dbw":-121.52,"antenna_height_m":30.0,"ground_m":0.0},"satellite":{"longitude_deg":13.0,"tx_power_dbw":9.23,"beam_gain_dbi":53.82,"carrier_to_interference_db":10.54},"dish":{"antenna_gain_dbi":42.1,"antenna_diameter_m":null,"antenna_pattern":"S.465","feeder_loss_db":0.0,"noise_dbw":-126.94,"height_ratio":0.5},"duplex":{"strict":false,"mixed_site_guard_mhz":27.5},"filter_discrimination_db":[],"polarization":{"mode":null,"boresight_xpd_db":30.0,"far_xpd_db":5.0,"xpic_gain_db":20.0},"rates":{"links":"shannon","ladder":null,"link_margin_db":3.0,"terminals":"shannon","terminal_margin_db":1.0,"roll_off":0.2},"propagation":{"gas":false,"earth_curvature":false,"effective_earth_radius_km":8500.0,"rain_rate_mm_h":null,"rain_height_m":3000.0},"weights":{"w1":1.0,"w2":1.0},"demand_mbps":null,"target":null,"fewest_retunes":null,"max_retunes":null},"antennas":[]}');
CREATE TABLE studies (
	id TEXT NOT NULL, 
	topology_id TEXT NOT NULL, 
	topology_revision INTEGER NOT NULL, 
	topology_name TEXT, 
	created_by TEXT, 
	created_at DATETIME NOT NULL, 
	plan_count INTEGER NOT NULL, 
	warnings JSON NOT NULL, 
	CONSTRAINT pk_studies PRIMARY KEY (id), 
	CONSTRAINT fk_studies_topology_id FOREIGN KEY(topology_id, topology_revision) REFERENCES topology_revisions (topology_id, revision) ON DELETE CASCADE
);
INSERT INTO "studies" VALUES('0066306fe4bf8907b7ce852c3','0066306fd18d8b57c25ab3da0',2,'chain','recorder','2026-12-20 01:52:27.609232',1,'[]');
CREATE TABLE study_plans (
	study_id TEXT NOT NULL, 
	position INTEGER NOT NULL, 
	plan_id TEXT NOT NULL, 
	CONSTRAINT pk_study_plans PRIMARY KEY (study_id, position), 
	CONSTRAINT fk_study_plans_plan_id FOREIGN KEY(plan_id) REFERENCES plans (id) ON DELETE CASCADE, 
	CONSTRAINT fk_study_plans_study_id FOREIGN KEY(study_id) REFERENCES studies (id) ON DELETE CASCADE, 
	CONSTRAINT uq_study_plans_plan_id UNIQUE (plan_id)
);
INSERT INTO "study_plans" VALUES('0066306fe4bf8907b7ce852c3',0,'0066306fe4be5be26ad726bdb');
CREATE TABLE topologies (
	id TEXT NOT NULL, 
	latest_revision INTEGER NOT NULL, 
	CONSTRAINT pk_topologies PRIMARY KEY (id)
);
INSERT INTO "topologies" VALUES('0066306fd18d8b57c25ab3da0',2);
INSERT INTO "topologies" VALUES('0066306fe528bd22c654018a7',2);
INSERT INTO "topologies" VALUES('0066306ff6272dff862510f68',1);
INSERT INTO "topologies" VALUES('0066306ff7181eb107b85a8ce',1);
CREATE TABLE topology_revisions (
	topology_id TEXT NOT NULL, 
	revision INTEGER NOT NULL, 
	created_at DATETIME NOT NULL, 
	name TEXT, 
	site_count INTEGER NOT NULL, 
	link_count INTEGER NOT NULL, 
	terminal_count INTEGER NOT NULL, 
	document TEXT NOT NULL, 
	CONSTRAINT pk_topology_revisions PRIMARY KEY (topology_id, revision), 
	CONSTRAINT fk_topology_revisions_topology_id FOREIGN KEY(topology_id) REFERENCES topologies (id) ON DELETE CASCADE
);
INSERT INTO "topology_revisions" VALUES('0066306fd18d8b57c25ab3da0',1,'2026-12-20 01:52:07.489173','Göteborg',2,1,1,'{"name":"Göteborg","sites":[{"id":"S0","lat":50.0,"lon":8.0},{"id":"S1","lat":50.02,"lon":8.03}],"links":[{"id":"L0","a":"S0","b":"S1"}],"satellite_terminals":[{"id":"T1","site":"S0"}],"external_stations":[],"path_losses":[]}');
INSERT INTO "topology_revisions" VALUES('0066306fd18d8b57c25ab3da0',2,'2026-12-20 01:52:26.848995','chain',3,2,1,'{"name":"chain","sites":[{"id":"S0","lat":50.0,"lon":8.0},{"id":"S1","lat":50.02,"lon":8.03},{"id":"S2","lat":50.0,"lon":8.06}],"links":[{"id":"L0","a":"S0","b":"S1"},{"id":"L1","a":"S1","b":"S2"}],"satellite_terminals":[{"id":"T1","site":"S0"}],"external_stations":[],"path_losses":[]}');
INSERT INTO "topology_revisions" VALUES('0066306fe528bd22c654018a7',1,'2026-12-20 01:52:28.041134',NULL,4,3,0,'{"sites":[{"id":"G","lat":60.0,"lon":24.0},{"id":"A","lat":60.03,"lon":24.01},{"id":"B","lat":60.06,"lon":24.0},{"id":"C","lat":60.09,"lon":24.01}],"links":[{"id":"GA","a":"G","b":"A","a_end":{"interface":"radio G/A"},"b_end":{"interface":"radio A/G"},"carriers":{"count":1,"centres_mhz":[17755.0],"bandwidth_mhz":55.0,"duplex_spacing_mhz":1010.0},"current":{"a_to_b_mhz":17755.0,"b_to_a_mhz":18765.0,"bandwidth_mhz":55.0}},{"id":"BA","a":"B","b":"A","a_end":{"interface":"radio B/A"},"b_end":{"interface":"radio A/B"},"carriers":{"count":1,"centres_mhz":[17755.0],"bandwidth_mhz":55.0,"duplex_spacing_mhz":1010.0},"current":{"a_to_b_mhz":17755.0,"b_to_a_mhz":18765.0,"bandwidth_mhz":55.0}},{"id":"BC","a":"B","b":"C","a_end":{"interface":"radio B/C"},"b_end":{"interface":"radio C/B"},"carriers":{"count":1,"centres_mhz":[17810.0],"bandwidth_mhz":55.0,"duplex_spacing_mhz":1010.0},"current":{"a_to_b_mhz":17755.0,"b_to_a_mhz":18765.0,"bandwidth_mhz":55.0}}],"satellite_terminals":[],"external_stations":[],"path_losses":[]}');
INSERT INTO "topology_revisions" VALUES('0066306fe528bd22c654018a7',2,'2026-12-20 01:52:40.088685',NULL,4,3,0,'{"sites":[{"id":"G","lat":60.0,"lon":24.0},{"id":"A","lat":60.03,"lon":24.01},{"id":"B","lat":60.06,"lon":24.0},{"id":"C","lat":60.09,"lon":24.01}],"links":[{"id":"GA","a":"G","b":"A","a_end":{"interface":"radio G/A"},"b_end":{"interface":"radio A/G"},"carriers":{"count":1,"centres_mhz":[17755.0],"bandwidth_mhz":55.0,"duplex_spacing_mhz":1010.0},"current":{"a_to_b_mhz":17755.0,"b_to_a_mhz":18765.0,"bandwidth_mhz":55.0}},{"id":"BA","a":"B","b":"A","a_end":{"interface":"radio B/A"},"b_end":{"interface":"radio A/B"},"carriers":{"count":1,"centres_mhz":[17755.0],"bandwidth_mhz":55.0,"duplex_spacing_mhz":1010.0},"current":{"a_to_b_mhz":17755.0,"b_to_a_mhz":18765.0,"bandwidth_mhz":55.0}},{"id":"BC","a":"B","b":"C","a_end":{"interface":"radio B/C"},"b_end":{"interface":"radio C/B"},"carriers":{"count":1,"centres_mhz":[17810.0],"bandwidth_mhz":55.0,"duplex_spacing_mhz":1010.0},"current":{"a_to_b_mhz":17810.0,"b_to_a_mhz":18820.0,"bandwidth_mhz":55.0}}],"satellite_terminals":[],"external_stations":[],"path_losses":[]}');
INSERT INTO "topology_revisions" VALUES('0066306ff6272dff862510f68',1,'2026-12-20 01:52:45.863815','chain',2,1,1,'{"name":"chain","sites":[{"id":"S0","lat":50.0,"lon":8.0},{"id":"S1","lat":50.02,"lon":8.03}],"links":[{"id":"L0","a":"S0","b":"S1"}],"satellite_terminals":[{"id":"T1","site":"S0"}],"external_stations":[],"path_losses":[]}');
INSERT INTO "topology_revisions" VALUES('0066306ff7181eb107b85a8ce',1,'2026-12-20 01:52:46.847447','chain',2,1,1,'{"name":"chain","sites":[{"id":"S0","lat":50.0,"lon":8.0},{"id":"S1","lat":50.02,"lon":8.03}],"links":[{"id":"L0","a":"S0","b":"S1"}],"satellite_terminals":[{"id":"T1","site":"S0"}],"external_stations":[],"path_losses":[]}');
CREATE TABLE webhook_deliveries (
	id TEXT NOT NULL, 
	webhook TEXT NOT NULL, 
	type TEXT NOT NULL, 
	subject_id TEXT NOT NULL, 
	status TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	next_attempt_at DATETIME, 
	attempts JSON NOT NULL, 
	body TEXT NOT NULL, 
	CONSTRAINT pk_webhook_deliveries PRIMARY KEY (id)
);
INSERT INTO "webhook_deliveries" VALUES('0066306ff0aed656d551b741f','desk','rollout.finished','0066306feb1d2fc5c629a88a3','delivered','2026-12-20 01:52:40.123749',NULL,'[{"at": "2026-12-20T01:52:40.786597Z", "http_status": 204, "error": null}]','{"type":"rollout.finished","timestamp":"2026-12-20T01:52:40.123749Z","data":{"id":"0066306feb1d2fc5c629a88a3","status":"succeeded","plan_id":"0066306fe5292573331583344","topology_id":"0066306fe528bd22c654018a7","manager":"core","dry_run":false,"started_by":"recorder","created_at":"2026-12-20T01:52:34.284284Z","finished_at":"2026-12-20T01:52:40.115905Z","error":null,"score_plan_id":"0066306ff0aca3770c2fc6eef"}}');
CREATE TABLE workers (
	id TEXT NOT NULL, 
	host TEXT NOT NULL, 
	pid INTEGER NOT NULL, 
	pid_namespace TEXT, 
	ready BOOLEAN NOT NULL, 
	heartbeat_at DATETIME NOT NULL, 
	CONSTRAINT pk_workers PRIMARY KEY (id)
);
INSERT INTO "workers" VALUES('0066306fcc965818030255ced','recorder',10926,NULL,1,'2026-12-20 01:52:45.159993');
CREATE INDEX ix_idempotency_keys_resource_id ON idempotency_keys (resource_id);
CREATE INDEX ix_plans_algorithm ON plans (algorithm, id);
CREATE INDEX ix_plans_status ON plans (status, id);
CREATE INDEX ix_plans_topology_id ON plans (topology_id, id);
CREATE INDEX ix_plan_links_link ON plan_links (link, plan_id);
CREATE INDEX ix_plan_terminals_terminal ON plan_terminals (terminal, plan_id);
CREATE INDEX ix_studies_topology_id ON studies (topology_id);
CREATE INDEX ix_rollouts_controller ON rollouts (controller, id);
CREATE INDEX ix_rollouts_plan_id ON rollouts (plan_id, id);
CREATE INDEX ix_webhook_deliveries_next_attempt_at ON webhook_deliveries (next_attempt_at);
CREATE INDEX ix_webhook_deliveries_status ON webhook_deliveries (status, webhook);
CREATE INDEX ix_webhook_deliveries_subject_id ON webhook_deliveries (subject_id, id);
COMMIT;
