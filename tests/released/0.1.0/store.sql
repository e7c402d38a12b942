BEGIN TRANSACTION;
CREATE TABLE access_keys (
	name TEXT NOT NULL, 
	role TEXT NOT NULL, 
	sha256 TEXT NOT NULL, 
	created_at TEXT NOT NULL, 
	revoked_at TEXT, 
	CONSTRAINT pk_access_keys PRIMARY KEY (name), 
	CONSTRAINT uq_access_keys_sha256 UNIQUE (sha256)
);
INSERT INTO "access_keys" VALUES('designer','engineer','c01059b8333b0e515d4481702c9a0f589d7c0e438916a9ef43e7cf4874c2ac08','2026-12-21T17:18:31.410752Z',NULL);
INSERT INTO "access_keys" VALUES('checker','engineer','ae409865f3896286e9577ee077e4fd88b50e6ce07ba54ed95164cef39412c9d8','2026-12-21T17:18:33.758411Z',NULL);
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0006');
CREATE TABLE audit_events (
	seq INTEGER NOT NULL, 
	at TEXT NOT NULL, 
	actor TEXT NOT NULL, 
	action TEXT NOT NULL, 
	subject TEXT NOT NULL, 
	data TEXT NOT NULL, 
	previous_hash TEXT NOT NULL, 
	hash TEXT NOT NULL, 
	CONSTRAINT pk_audit_events PRIMARY KEY (seq)
);
INSERT INTO "audit_events" VALUES(1,'2026-12-21T17:18:31.410752Z','local:root','key.created','keys','{"name":"designer","role":"engineer","fingerprint":"19f61498c1b4fc58ab1698cdb09d510af96d47e613a58516237b9c66f6b02103"}','0000000000000000000000000000000000000000000000000000000000000000','209ffdba1f62f41a9465c0a96e412fcbda56a91c9bf6b8367dcc0e27f0cf6260');
INSERT INTO "audit_events" VALUES(2,'2026-12-21T17:18:33.758411Z','local:root','key.created','keys','{"name":"checker","role":"engineer","fingerprint":"5ed87596a12efef7a1584dd9eeae78e8fec58a6c1939948f045de7b68401d925"}','209ffdba1f62f41a9465c0a96e412fcbda56a91c9bf6b8367dcc0e27f0cf6260','e4fca9393a390833d333a878d45714588d11e9651415b8f38c7e5de7d4a6d0d6');
INSERT INTO "audit_events" VALUES(3,'2026-12-21T17:18:34.473341Z','designer','file.uploaded','99bc0df3-74bd-4f54-a4bb-4eaa914861ec','{"name":"sauce.csv","sha256":"4611965ff9be985fbc5c53ca632c56b11fee1806b0b9a6754c6f0df4e3974ce0","options":{},"curves_sha256":"3a2b5f481aafdd8039625dd9bebc24ddb1a3646dd50228713f034a44d4b1b9dd"}','e4fca9393a390833d333a878d45714588d11e9651415b8f38c7e5de7d4a6d0d6','5514b824897d02057efb9f47d5ee9d542ff7e7f653b7f430ab9574dbcc262ec7');
INSERT INTO "audit_events" VALUES(4,'2026-12-21T17:18:34.576127Z','designer','job.submitted','3614bb69-44c7-445e-b386-7892e15b7b4c','{"kind":"rheology-fit","design":null,"revision":null,"note":null,"inputs_sha256":"5ddb36d998dd3566ab5ff0d1b0811daa3e84b8ca942d437ce566c851ce758dec","inputs_si_sha256":"1066e9742d6283791960a247d99805bd8dbdb1ff5772f01b71895a4f6ee5a63a","upstream":[{"type":"file","id":"99bc0df3-74bd-4f54-a4bb-4eaa914861ec","sha256":"4611965ff9be985fbc5c53ca632c56b11fee1806b0b9a6754c6f0df4e3974ce0","name":"sauce.csv"}]}','5514b824897d02057efb9f47d5ee9d542ff7e7f653b7f430ab9574dbcc262ec7','6409023b6dddae9918da1752d4967c374418eb816167250411a148ccd22712a9');
INSERT INTO "audit_events" VALUES(5,'2026-12-21T17:18:34.706369Z','worker:vm:29954','job.started','3614bb69-44c7-445e-b386-7892e15b7b4c','{"attempt":1}','6409023b6dddae9918da1752d4967c374418eb816167250411a148ccd22712a9','22f794f6e3b199ba76b81c235081c14e4f8284698a7ff2bb4dac7495e88e9b0e');
INSERT INTO "audit_events" VALUES(6,'2026-12-21T17:18:35.324232Z','worker:vm:29954','job.succeeded','3614bb69-44c7-445e-b386-7892e15b7b4c','{"result_sha256":"911cc5923a593c6361e5564276fd4e4c9f0bc82f57af98963ac1a4108315ee35","provenance_sha256":"3a48f17a5cd3fecb4bde7ea5361e1a962d68d0a0793a514ad561e0f930a4bb71","error":null}','22f794f6e3b199ba76b81c235081c14e4f8284698a7ff2bb4dac7495e88e9b0e','99d188c92b27fab2d064b2e259552d8bd41aeea6bbbe5d06f2616e48baed0334');
INSERT INTO "audit_events" VALUES(7,'2026-12-21T17:18:35.452496Z','designer','job.submitted','fbce91eb-2d5a-4dc5-8ca8-7c3bd4c5b8bd','{"kind":"pipeline","design":"Sauce transfer","revision":1,"note":null,"inputs_sha256":"351a0a7904d63723a1bfdcd6efab2fffb167c4a4cf509b526bda8a33828b0d30","inputs_si_sha256":"ca24416289630f19439df806d18d3e81ded82b38520d912dec9d638ad5552795","upstream":[{"type":"job","id":"3614bb69-44c7-445e-b386-7892e15b7b4c","sha256":"911cc5923a593c6361e5564276fd4e4c9f0bc82f57af98963ac1a4108315ee35"},{"type":"file","id":"99bc0df3-74bd-4f54-a4bb-4eaa914861ec","sha256":"4611965ff9be985fbc5c53ca632c56b11fee1806b0b9a6754c6f0df4e3974ce0","name":"sauce.csv"}]}','99d188c92b27fab2d064b2e259552d8bd41aeea6bbbe5d06f2616e48baed0334','46eeca45aa310722e893d0801790baa1c690d6b00394055564b86fdf2fd3e112');
INSERT INTO "audit_events" VALUES(8,'2026-12-21T17:18:35.595850Z','worker:vm:29954','job.started','fbce91eb-2d5a-4dc5-8ca8-7c3bd4c5b8bd','{"attempt":1}','46eeca45aa310722e893d0801790baa1c690d6b00394055564b86fdf2fd3e112','c77aa90d8334ad27b5ea076e15e40104ba5faed3d8363588a9f9a42ccf5eaa5a');
INSERT INTO "audit_events" VALUES(9,'2026-12-21T17:18:35.627005Z','worker:vm:29954','job.succeeded','fbce91eb-2d5a-4dc5-8ca8-7c3bd4c5b8bd','{"result_sha256":"8fa13ab211626883bc9c8967755af27213b2f9fa374447bf86afa3090d14743c","provenance_sha256":"cf9bb4b1129da4b6af24732b6d786832a8b341d6e337d97cc7310cb5487ae5bf","error":null}','c77aa90d8334ad27b5ea076e15e40104ba5faed3d8363588a9f9a42ccf5eaa5a','a4fde6b1e1fefe74a1de5d220006d2c38c4df479669ed567090e123cc523abd2');
INSERT INTO "audit_events" VALUES(10,'2026-12-21T17:18:35.637605Z','checker','job.approved','fbce91eb-2d5a-4dc5-8ca8-7c3bd4c5b8bd','{"reason":"Checked.","name":null,"result_sha256":"8fa13ab211626883bc9c8967755af27213b2f9fa374447bf86afa3090d14743c"}','a4fde6b1e1fefe74a1de5d220006d2c38c4df479669ed567090e123cc523abd2','c363c50aae65888f0bf4ce5b0741ead395d5c87505fc63f02fe18c414967aa66');
INSERT INTO "audit_events" VALUES(11,'2026-12-21T17:18:35.648161Z','designer','link.created','fbce91eb-2d5a-4dc5-8ca8-7c3bd4c5b8bd','{"link":"70184be5-cee3-4f64-84af-ca685cdf1a2c"}','c363c50aae65888f0bf4ce5b0741ead395d5c87505fc63f02fe18c414967aa66','cc29bd07dd58f2b87fbf6b8c4ad5b6198898c88639c8aa80f6e3a241567d6ceb');
INSERT INTO "audit_events" VALUES(12,'2026-12-21T17:18:35.675140Z','designer','study.submitted','f1f87667-c812-4730-87e7-56aa36d81408','{"kind":"pipeline","design":null,"note":null,"total":2,"inputs_sha256":"351a0a7904d63723a1bfdcd6efab2fffb167c4a4cf509b526bda8a33828b0d30","vary_sha256":"74234e98afe7498fb5daf1f36ac2d78acc339464f950703b8c019892f982b90b","plan_sha256":"986098ee88b02b750a594bf3ceaba6d2d52d2e7fd3a8558b8f0006b596549ec4","upstream":[{"type":"job","id":"3614bb69-44c7-445e-b386-7892e15b7b4c","sha256":"911cc5923a593c6361e5564276fd4e4c9f0bc82f57af98963ac1a4108315ee35"},{"type":"file","id":"99bc0df3-74bd-4f54-a4bb-4eaa914861ec","sha256":"4611965ff9be985fbc5c53ca632c56b11fee1806b0b9a6754c6f0df4e3974ce0","name":"sauce.csv"}]}','cc29bd07dd58f2b87fbf6b8c4ad5b6198898c88639c8aa80f6e3a241567d6ceb','50cad14292ce6b95f11296d253b1aeb8fbe31bd56c408a9b8439f00e3588ae77');
INSERT INTO "audit_events" VALUES(13,'2026-12-21T17:18:35.904227Z','worker:vm:29954','study.started','f1f87667-c812-4730-87e7-56aa36d81408','{}','50cad14292ce6b95f11296d253b1aeb8fbe31bd56c408a9b8439f00e3588ae77','9fadd43c125f7941d924690ccb36a19f007c956f92ca0eaccb2c797848d94436');
INSERT INTO "audit_events" VALUES(14,'2026-12-21T17:18:37.500266Z','worker:vm:29954','study.chunk','f1f87667-c812-4730-87e7-56aa36d81408','{"chunk":"769616b9-d482-4f6b-b72c-8e1649499a39","sha256":"55e418ebf7a80531dc04bf909b130cc3d38ee145a0f26e156cf4c95dc2ca9e39","first":0,"size":1,"failed":0,"replaces":null,"source_sha256":"a68c47a6c7cdf1d930ac7f7189095d819986c9394e1e1c758be7220eb8dee399"}','9fadd43c125f7941d924690ccb36a19f007c956f92ca0eaccb2c797848d94436','a5079c477f9456e3d2035fcfe08702249373de8abe753e3377f8db0c54b7fb36');
INSERT INTO "audit_events" VALUES(15,'2026-12-21T17:18:37.660997Z','worker:vm:29954','study.chunk','f1f87667-c812-4730-87e7-56aa36d81408','{"chunk":"785dbb3f-2802-4ab3-8b14-f51ceeed4e1d","sha256":"b4a20af52214e250bd9b45b6af4394b49e6992fbd27a46da60566608a495da15","first":1,"size":1,"failed":1,"replaces":null,"source_sha256":"a68c47a6c7cdf1d930ac7f7189095d819986c9394e1e1c758be7220eb8dee399"}','a5079c477f9456e3d2035fcfe08702249373de8abe753e3377f8db0c54b7fb36','51cbe611852fb724f310f37d43d41c2247787fab626bfd09e17894aa50e6f074');
INSERT INTO "audit_events" VALUES(16,'2026-12-21T17:18:37.660997Z','worker:vm:29954','study.succeeded','f1f87667-c812-4730-87e7-56aa36d81408','{"done":2,"failed":1,"provenance_sha256":"bba9baf4cde3f9aeeba1ecb0880cfb3160b07e0bf2ffd86ab7362a728787f0c4","units":{"pressure_drop":"Pa","flow_rate":"m3/s","regime":"","head":"m","hydraulic_power":"W","restart_pressure":"Pa","lift_pressure":"Pa","pressure_drop_low":"Pa","pressure_drop_high":"Pa","restart_pressure_low":"Pa","restart_pressure_high":"Pa","pressure_drop_slope":"Pa.s/m3"}}','51cbe611852fb724f310f37d43d41c2247787fab626bfd09e17894aa50e6f074','8d90f97b7d87be6918dc26fb736c049cc55d595ddbcb5e1e36b6679d8c749abf');
INSERT INTO "audit_events" VALUES(17,'2026-12-21T17:18:41.318065Z','designer','job.exported','fbce91eb-2d5a-4dc5-8ca8-7c3bd4c5b8bd','{"manifest_sha256":"9093e4dfc310b5b9188007004524ff512b040f8d58070eb3050b60afb9875c03"}','8d90f97b7d87be6918dc26fb736c049cc55d595ddbcb5e1e36b6679d8c749abf','be1de5cdf780fee53ca05071c63cb7d3d756da86c4c8c2e3d50a3cad9bd98dc9');
CREATE TABLE case_blocks (
	study_id TEXT NOT NULL, 
	first INTEGER NOT NULL, 
	cases TEXT NOT NULL, 
	CONSTRAINT pk_case_blocks PRIMARY KEY (study_id, first)
);
INSERT INTO "case_blocks" VALUES('f1f87667-c812-4730-87e7-56aa36d81408',0,'[{"label":"low","flow_rate":"3 m3/h"},{"flow_rate":"3 kg"}]');
CREATE TABLE flow_files (
	id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	sha256 TEXT NOT NULL, 
	actor TEXT NOT NULL, 
	created_at TEXT NOT NULL, 
	options TEXT NOT NULL, 
	curves TEXT NOT NULL, 
	content BLOB NOT NULL, 
	CONSTRAINT pk_flow_files PRIMARY KEY (id)
);
INSERT INTO "flow_files" VALUES('99bc0df3-74bd-4f54-a4bb-4eaa914861ec','sauce.csv','4611965ff9be985fbc5c53ca632c56b11fee1806b0b9a6754c6f0df4e3974ce0','designer','2026-12-21T17:18:34.473341Z','{}','[{"name":"Tomato sauce at 25 C (synthetic data for the examples)","shear_rate":[0.5012,0.7627,1.161,1.766,2.688,4.09,6.225,9.473,14.42,21.94,33.38,50.8,77.31,117.6,179.0,272.5,414.6,631.0],"shear_stress":[34.44,36.12,37.43,39.81,42.43,44.87,48.66,50.82,55.58,59.86,65.35,72.29,80.17,89.11,99.35,113.4,125.2,137.0],"source":"rheometer","columns":[{"quantity":"shear_rate","header":"Shear rate [1/s]","unit":"1/s","assumed":false},{"quantity":"shear_stress","header":"Shear stress [Pa]","unit":"Pa","assumed":false}],"assumptions":[],"warnings":[]}]',X'546F6D61746F2073617563652061742032352043202873796E746865746963206461746120666F7220746865206578616D706C6573290A0A53686561722072617465205B312F735D2C536865617220737472657373205B50615D2C566973636F73697479205B6D50612E735D0A302E353031322C33342E34342C36383731360A302E373632372C33362E31322C34373335320A312E3136312C33372E34332C33323235330A312E3736362C33392E38312C32323534300A322E3638382C34322E34332C31353738360A342E30392C34342E38372C31303936390A362E3232352C34382E36362C373831372E340A392E3437332C35302E38322C353336342E370A31342E34322C35352E35382C333835352E350A32312E39342C35392E38362C323732382E360A33332E33382C36352E33352C313935372E350A35302E382C37322E32392C313432330A37372E33312C38302E31372C313033372E310A3131372E362C38392E31312C3735372E34320A3137392C39392E33352C3535342E38390A3237322E352C3131332E342C3431362E32370A3431342E362C3132352E322C3330322E30330A3633312C3133372C3231372E30360A');
CREATE TABLE job_tallies (
	kind TEXT NOT NULL, 
	outcome TEXT NOT NULL, 
	bucket INTEGER NOT NULL, 
	jobs BIGINT NOT NULL, 
	seconds DOUBLE NOT NULL, 
	CONSTRAINT pk_job_tallies PRIMARY KEY (kind, outcome, bucket)
);
INSERT INTO "job_tallies" VALUES('rheology-fit','succeeded',2,1,6.17862939834594726562e-01);
INSERT INTO "job_tallies" VALUES('pipeline','succeeded',1,1,3.1155109405517578125e-02);
CREATE TABLE jobs (
	seq INTEGER NOT NULL, 
	id TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	status TEXT NOT NULL, 
	attempts INTEGER NOT NULL, 
	sent_at DOUBLE, 
	lease TEXT, 
	lease_until DOUBLE, 
	deadline DOUBLE, 
	progress DOUBLE NOT NULL, 
	actor TEXT NOT NULL, 
	design TEXT, 
	revision INTEGER, 
	note TEXT, 
	idempotency_key TEXT, 
	request_sha256 TEXT, 
	created_at TEXT NOT NULL, 
	started_at TEXT, 
	finished_at TEXT, 
	inputs TEXT NOT NULL, 
	inputs_si TEXT NOT NULL, 
	provenance TEXT NOT NULL, 
	error TEXT, 
	result TEXT, 
	CONSTRAINT pk_jobs PRIMARY KEY (seq), 
	CONSTRAINT uq_jobs_id UNIQUE (id)
);
INSERT INTO "jobs" VALUES(1,'3614bb69-44c7-445e-b386-7892e15b7b4c','rheology-fit','succeeded',1,1.79787351457612705235e+09,NULL,NULL,NULL,1.0,'designer',NULL,NULL,NULL,NULL,NULL,'2026-12-21T17:18:34.576127Z','2026-12-21T17:18:34.706369Z','2026-12-21T17:18:35.324232Z','{"flow_curve":"99bc0df3-74bd-4f54-a4bb-4eaa914861ec"}','{"flow_curve":"99bc0df3-74bd-4f54-a4bb-4eaa914861ec","model":"auto","curve":"Tomato sauce at 25 C (synthetic data for the examples)","shear_rate":[0.5012,0.7627,1.161,1.766,2.688,4.09,6.225,9.473,14.42,21.94,33.38,50.8,77.31,117.6,179.0,272.5,414.6,631.0],"shear_stress":[34.44,36.12,37.43,39.81,42.43,44.87,48.66,50.82,55.58,59.86,65.35,72.29,80.17,89.11,99.35,113.4,125.2,137.0],"file_warnings":[]}','{"inputs_sha256":"5ddb36d998dd3566ab5ff0d1b0811daa3e84b8ca942d437ce566c851ce758dec","inputs_si_sha256":"1066e9742d6283791960a247d99805bd8dbdb1ff5772f01b71895a4f6ee5a63a","upstream":[{"type":"file","id":"99bc0df3-74bd-4f54-a4bb-4eaa914861ec","sha256":"4611965ff9be985fbc5c53ca632c56b11fee1806b0b9a6754c6f0df4e3974ce0","name":"sauce.csv"}],"source_sha256":"a68c47a6c7cdf1d930ac7f7189095d819986c9394e1e1c758be7220eb8dee399","versions":{"python":"3.11.7","rheoduct":"0.1.0","numpy":"2.4.6","scipy":"1.17.1","pint":"0.25.3","fluids":"1.3.1","scikit-fem":"12.0.2","shapely":"2.2.0"},"platform":"Linux-6.18.44-fc-v3296-x86_64-with-glibc2.36","method":"Bounded least squares on the logarithm of stress, started from a grid search; models ranked by AICc.","references":["The Rabinowitsch\u2013Mooney correction for capillary data, as Mahfoud, Benhadid and Lebouch\u00e9 give it"],"host":"vm","result_sha256":"911cc5923a593c6361e5564276fd4e4c9f0bc82f57af98963ac1a4108315ee35","created_at":"2026-12-21T17:18:34.576127Z","started_at":"2026-12-21T17:18:34.706369Z","finished_at":"2026-12-21T17:18:35.324232Z"}',NULL,'{"values":{"model":"herschel-bulkley","yield_stress":25.163067651690934,"yield_stress_stderr":0.6671502515953974,"consistency":11.936499593478748,"consistency_stderr":0.5513079158856925,"flow_index":0.3512115903682345,"flow_index_stderr":0.0072663379070534,"rms_log_error":0.010528098779616529,"shear_rate_min":0.5012,"shear_rate_max":631.0,"points":18,"points_dropped":0},"tables":{"models":{"model":["herschel-bulkley","cross","carreau-yasuda","power-law","casson","bingham","newtonian"],"constants":[3,4,5,2,2,2,1],"rms_log_error":[0.010528098779616529,0.03014343609102988,0.030142926059305533,0.0614380995859538,0.09239864717980291,0.18153962555099304,1.7503881723137509],"aicc":[-156.2191850734242,-114.98744808871584,-111.06498029650773,-95.63010438621481,-80.93914588870446,-56.626127754400976,22.404152739215753],"aicc_over_best":[0.0,41.23173698470836,45.15420477691647,60.58908068720939,75.28003918471974,99.59305731902322,178.62333781263996]},"curve":{"shear_rate":[0.5012,0.7627,1.161,1.766,2.688,4.09,6.225,9.473,14.42,21.94,33.38,50.8,77.31,117.6,179.0,272.5,414.6,631.0],"shear_stress":[34.44,36.12,37.43,39.81,42.43,44.87,48.66,50.82,55.58,59.86,65.35,72.29,80.17,89.11,99.35,113.4,125.2,137.0],"fitted_stress":[34.52827496709071,36.01627898745488,37.742087853259406,39.73855161236605,42.05570748041197,44.738948072161975,47.85063511024882,51.455497784655066,55.63633486173359,60.47608559487725,66.08376680533256,72.58683975284171,80.12313312057319,88.84673069189418,98.97134742254875,110.71029366424159,124.29617883551954,140.0524122423866],"residual":[-0.0025598730818757244,0.0028756982056447515,-0.00830333851981117,0.0017963471464561478,0.008860551199401236,0.00292497622373334,0.01677294660303883,-0.01242733552386232,-0.0010130682084012249,-0.010239505045221954,-0.01116569123050163,-0.004097827765024591,0.000584764672695912,0.0029588035153099348,0.0038185807275343563,0.024004568871900483,0.007245202089926285,-0.022035799880937446]},"covariance":{"first":["yield_stress","yield_stress","yield_stress","consistency","consistency","consistency","flow_index","flow_index","flow_index"],"second":["yield_stress","consistency","flow_index","yield_stress","consistency","flow_index","yield_stress","consistency","flow_index"],"correlation":[1.0,-0.9698190037523093,0.9389813664666988,-0.9698190037523093,0.9999999999999999,-0.9870205906159915,0.9389813664666988,-0.9870205906159915,1.0000000000000002]}},"units":{"model":"","yield_stress":"Pa","yield_stress_stderr":"Pa","consistency":"Pa.s^n","consistency_stderr":"Pa.s^n","flow_index":"1","flow_index_stderr":"1","rms_log_error":"1","shear_rate_min":"1/s","shear_rate_max":"1/s","points":"1","points_dropped":"1","constants":"1","aicc":"1","aicc_over_best":"1","shear_rate":"1/s","shear_stress":"Pa","fitted_stress":"Pa","residual":"1","first":"","second":"","correlation":"1"},"error_estimates":{},"warnings":[]}');
INSERT INTO "jobs" VALUES(2,'fbce91eb-2d5a-4dc5-8ca8-7c3bd4c5b8bd','pipeline','succeeded',1,1.79787351545249629016e+09,NULL,NULL,NULL,1.0,'designer','Sauce transfer',1,NULL,NULL,NULL,'2026-12-21T17:18:35.452496Z','2026-12-21T17:18:35.595850Z','2026-12-21T17:18:35.627005Z','{"fluid":{"from_job":"3614bb69-44c7-445e-b386-7892e15b7b4c","density":1140},"elements":[{"type":"entrance"},{"type":"pipe","section":{"shape":"circle","nps":2.5,"schedule":"10S"},"length":"36 m","rise":"5 m"},{"type":"fitting","name":"elbow-90-long-radius","count":6},{"type":"exit"}],"flow_rate":"6 m3/h"}','{"fluid":{"model":"herschel-bulkley","density":1140.0,"yield_stress":25.163067651690934,"consistency":11.936499593478748,"flow_index":0.3512115903682345,"shear_rate_range":[0.5012,631.0],"from_job":"3614bb69-44c7-445e-b386-7892e15b7b4c","fit_warnings":[],"uncertainty":{"names":["yield_stress","consistency","flow_index"],"standard_errors":[0.6671502515953974,0.5513079158856925,0.0072663379070534],"correlation":[[1.0,-0.9698190037523093,0.9389813664666988],[-0.9698190037523093,0.9999999999999999,-0.9870205906159915],[0.9389813664666988,-0.9870205906159915,1.0000000000000002]],"degrees_of_freedom":15}},"elements":[{"type":"entrance"},{"type":"pipe","section":{"shape":"circle","nps":2.5,"schedule":"10S"},"length":36.0,"rise":5.0,"roughness":4.5e-05},{"type":"fitting","name":"elbow-90-long-radius","count":6},{"type":"exit"}],"flow_rate":0.0016666666666666666}','{"inputs_sha256":"351a0a7904d63723a1bfdcd6efab2fffb167c4a4cf509b526bda8a33828b0d30","inputs_si_sha256":"ca24416289630f19439df806d18d3e81ded82b38520d912dec9d638ad5552795","upstream":[{"type":"job","id":"3614bb69-44c7-445e-b386-7892e15b7b4c","sha256":"911cc5923a593c6361e5564276fd4e4c9f0bc82f57af98963ac1a4108315ee35"},{"type":"file","id":"99bc0df3-74bd-4f54-a4bb-4eaa914861ec","sha256":"4611965ff9be985fbc5c53ca632c56b11fee1806b0b9a6754c6f0df4e3974ce0","name":"sauce.csv"}],"source_sha256":"a68c47a6c7cdf1d930ac7f7189095d819986c9394e1e1c758be7220eb8dee399","versions":{"python":"3.11.7","rheoduct":"0.1.0","numpy":"2.4.6","scipy":"1.17.1","pint":"0.25.3","fluids":"1.3.1","scikit-fem":"12.0.2","shapely":"2.2.0"},"platform":"Linux-6.18.44-fc-v3296-x86_64-with-glibc2.36","method":"Kozicki''s method joined to Wilson and Thomas''s law in pipes; Darby''s 3-K method for fittings; Hooper''s for changes of bore; the ice-slurry correlation for bends; the GITT solution for developing flow.","references":["The fluids package, for the 3-K constants, Hooper''s formulas and pipe schedules","Niezgoda-\u017belasko and \u017belasko, \"Generalized non-Newtonian flow of ice slurry through bends\"","Mahfoud, Benhadid and Lebouch\u00e9, \"Frottements et pertes de pression des fluides non newtoniens dans des conduites non circulaires\"","Nascimento, Mac\u00eado and Quaresma, \"Hybrid solutions through the generalized integral transform technique for hydrodynamically developing non-Newtonian flows in circular tubes\""],"host":"vm","result_sha256":"8fa13ab211626883bc9c8967755af27213b2f9fa374447bf86afa3090d14743c","created_at":"2026-12-21T17:18:35.452496Z","started_at":"2026-12-21T17:18:35.595850Z","finished_at":"2026-12-21T17:18:35.627005Z"}',NULL,'{"values":{"pressure_drop":267505.1328162323,"flow_rate":0.0016666666666666666,"regime":"laminar","head":23.928010612940884,"hydraulic_power":445.84188802705376,"restart_pressure":117609.48212425906,"lift_pressure":55897.905,"pressure_drop_low":265817.9447879748,"pressure_drop_high":269205.88126228296,"restart_pressure_low":114218.79052388633,"restart_pressure_high":121197.30361087347,"pressure_drop_slope":29949579.547683243},"tables":{"elements":{"position":[0,1,2,3],"element":["entrance","pipe","elbow-90-long-radius","exit"],"distance":[0.0,36.0,36.0,36.0],"elevation":[0.0,5.0,5.0,5.0],"mean_velocity":[0.47414004077476307,0.47414004077476307,0.47414004077476307,0.47414004077476307],"reynolds":[23.816081483768077,23.816081483768077,23.816081483768077,23.816081483768077],"regime":["laminar","laminar","laminar","laminar"],"loss":[64.07050180577978,185360.14834935783,26054.867961457105,128.14100361155957],"pressure_drop":[192.21150541733937,241258.05334935783,26054.867961457105,0.0],"pressure":[267312.9213108149,26054.867961457105,0.0,0.0]},"system_curve":{"flow_rate":[0.0,2.795084971874737e-05,7.905694150420948e-05,0.00014523687548277813,0.00022360679774997895,0.00031249999999999995,0.0004107919181288746,0.0005176569810212164,0.0006324555320336759,0.0007546729424061789,0.0008838834764831843,0.0010197272919756537,0.001161895003862225,0.0013101168840985143,0.0014641550464346322,0.0016237976320958223,0.0017888543819998316,0.0019591531971747387,0.0021345374206136556,0.0023148636568921287,0.0024999999999999996],"pressure_drop":[117609.48212425906,159058.70065616543,174391.67381239802,186121.63681391848,196017.4722758176,204751.8377438331,212666.50804765616,219963.4791409683,226774.19992521775,233189.75710254887,239276.57578231627,245084.91872886196,250653.96617165106,256015.01356558444,261193.57250257483,266210.8022745225,271084.5156260523,275829.9039735404,280460.07219105784,284986.44073963613,289419.0532763098]}},"units":{"pressure_drop":"Pa","flow_rate":"m3/s","regime":"","head":"m","hydraulic_power":"W","restart_pressure":"Pa","lift_pressure":"Pa","pressure_drop_low":"Pa","pressure_drop_high":"Pa","restart_pressure_low":"Pa","restart_pressure_high":"Pa","pressure_drop_slope":"Pa.s/m3","position":"1","element":"","distance":"m","elevation":"m","mean_velocity":"m/s","reynolds":"1","loss":"Pa","pressure":"Pa"},"error_estimates":{"pressure_drop":4.869329964565745e-06},"warnings":[{"code":"correlation","message":"Element 2: Losses in fittings and changes of bore are Newtonian laws on Re\u2032."}]}');
CREATE TABLE sign_ins (
	sha256 TEXT NOT NULL, 
	key_name TEXT NOT NULL, 
	expires DOUBLE NOT NULL, 
	CONSTRAINT pk_sign_ins PRIMARY KEY (sha256)
);
CREATE TABLE studies (
	seq INTEGER NOT NULL, 
	id TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	status TEXT NOT NULL, 
	actor TEXT NOT NULL, 
	created_at TEXT NOT NULL, 
	total INTEGER NOT NULL, 
	done INTEGER NOT NULL, 
	failed INTEGER NOT NULL, 
	next_case INTEGER NOT NULL, 
	slots INTEGER NOT NULL, 
	busy_seconds DOUBLE NOT NULL, 
	seconds_per_case DOUBLE, 
	start_after DOUBLE, 
	design TEXT, 
	note TEXT, 
	idempotency_key TEXT, 
	request_sha256 TEXT, 
	started_at TEXT, 
	finished_at TEXT, 
	units TEXT NOT NULL, 
	provenance TEXT NOT NULL, 
	inputs TEXT NOT NULL, 
	vary TEXT NOT NULL, 
	"plan" TEXT NOT NULL, 
	CONSTRAINT pk_studies PRIMARY KEY (seq), 
	CONSTRAINT uq_studies_id UNIQUE (id)
);
INSERT INTO "studies" VALUES(1,'f1f87667-c812-4730-87e7-56aa36d81408','pipeline','succeeded','designer','2026-12-21T17:18:35.675140Z',2,2,1,2,1,1.55441915400024299742e+00,1.94926750000377069227e-02,NULL,NULL,NULL,NULL,NULL,'2026-12-21T17:18:35.904227Z','2026-12-21T17:18:37.660997Z','{"pressure_drop":"Pa","flow_rate":"m3/s","regime":"","head":"m","hydraulic_power":"W","restart_pressure":"Pa","lift_pressure":"Pa","pressure_drop_low":"Pa","pressure_drop_high":"Pa","restart_pressure_low":"Pa","restart_pressure_high":"Pa","pressure_drop_slope":"Pa.s/m3"}','{"source_sha256":"a68c47a6c7cdf1d930ac7f7189095d819986c9394e1e1c758be7220eb8dee399","versions":{"python":"3.11.7","rheoduct":"0.1.0","numpy":"2.4.6","scipy":"1.17.1","pint":"0.25.3","fluids":"1.3.1","scikit-fem":"12.0.2","shapely":"2.2.0"},"platform":"Linux-6.18.44-fc-v3296-x86_64-with-glibc2.36","method":"Kozicki''s method joined to Wilson and Thomas''s law in pipes; Darby''s 3-K method for fittings; Hooper''s for changes of bore; the ice-slurry correlation for bends; the GITT solution for developing flow.","references":["The fluids package, for the 3-K constants, Hooper''s formulas and pipe schedules","Niezgoda-\u017belasko and \u017belasko, \"Generalized non-Newtonian flow of ice slurry through bends\"","Mahfoud, Benhadid and Lebouch\u00e9, \"Frottements et pertes de pression des fluides non newtoniens dans des conduites non circulaires\"","Nascimento, Mac\u00eado and Quaresma, \"Hybrid solutions through the generalized integral transform technique for hydrodynamically developing non-Newtonian flows in circular tubes\""],"host":"vm","inputs_sha256":"351a0a7904d63723a1bfdcd6efab2fffb167c4a4cf509b526bda8a33828b0d30","vary_sha256":"74234e98afe7498fb5daf1f36ac2d78acc339464f950703b8c019892f982b90b","plan_sha256":"986098ee88b02b750a594bf3ceaba6d2d52d2e7fd3a8558b8f0006b596549ec4","upstream":[{"type":"job","id":"3614bb69-44c7-445e-b386-7892e15b7b4c","sha256":"911cc5923a593c6361e5564276fd4e4c9f0bc82f57af98963ac1a4108315ee35"},{"type":"file","id":"99bc0df3-74bd-4f54-a4bb-4eaa914861ec","sha256":"4611965ff9be985fbc5c53ca632c56b11fee1806b0b9a6754c6f0df4e3974ce0","name":"sauce.csv"}],"computed_by":[{"host":"vm","source_sha256":"a68c47a6c7cdf1d930ac7f7189095d819986c9394e1e1c758be7220eb8dee399","versions":{"python":"3.11.7","rheoduct":"0.1.0","numpy":"2.4.6","scipy":"1.17.1","pint":"0.25.3","fluids":"1.3.1","scikit-fem":"12.0.2","shapely":"2.2.0"}}]}','{"fluid":{"from_job":"3614bb69-44c7-445e-b386-7892e15b7b4c","density":1140},"elements":[{"type":"entrance"},{"type":"pipe","section":{"shape":"circle","nps":2.5,"schedule":"10S"},"length":"36 m","rise":"5 m"},{"type":"fitting","name":"elbow-90-long-radius","count":6},{"type":"exit"}],"flow_rate":"6 m3/h"}','null','{"paths":[["label",""],["flow_rate","m3/s"]]}');
CREATE TABLE study_chunks (
	id TEXT NOT NULL, 
	study_id TEXT NOT NULL, 
	status TEXT NOT NULL, 
	condemned TEXT NOT NULL, 
	first INTEGER NOT NULL, 
	size INTEGER NOT NULL, 
	attempts INTEGER NOT NULL, 
	sent_at DOUBLE, 
	lease_until DOUBLE, 
	deadline DOUBLE, 
	at_case INTEGER, 
	failed INTEGER, 
	lease TEXT, 
	replaces TEXT, 
	results TEXT, 
	CONSTRAINT pk_study_chunks PRIMARY KEY (id)
);
INSERT INTO "study_chunks" VALUES('769616b9-d482-4f6b-b72c-8e1649499a39','f1f87667-c812-4730-87e7-56aa36d81408','finished','{}',0,1,1,1.79787351576422190662e+09,NULL,NULL,NULL,0,NULL,NULL,'{"values":{"pressure_drop":[236968.5614101432],"flow_rate":[0.0008333333333333333],"regime":["laminar"],"head":[21.196551231226213],"hydraulic_power":[197.47380117511932],"restart_pressure":[117609.48212425906],"lift_pressure":[55897.905],"pressure_drop_low":[235454.08823777662],"pressure_drop_high":[238495.80846168482],"restart_pressure_low":[114218.79052388633],"restart_pressure_high":[121197.30361087347],"pressure_drop_slope":[46540218.70228462]},"messages":[["correlation","Element 2: Losses in fittings and changes of bore are Newtonian laws on Re\u2032."]],"warnings":[[0]],"errors":[null]}');
INSERT INTO "study_chunks" VALUES('785dbb3f-2802-4ab3-8b14-f51ceeed4e1d','f1f87667-c812-4730-87e7-56aa36d81408','finished','{}',1,1,1,1.79787351576422190662e+09,NULL,NULL,NULL,1,NULL,NULL,'{"values":{},"messages":[],"warnings":[[]],"errors":[{"code":"invalid-input","message":"flow_rate: Must be a number from -1e+06 to 1e+06 m3/s, not ''3 kg''. ''kg'' does not convert to m3/s."}]}');
CREATE TABLE what_if_links (
	id TEXT NOT NULL, 
	job_id TEXT NOT NULL, 
	sha256 TEXT NOT NULL, 
	actor TEXT NOT NULL, 
	created_at TEXT NOT NULL, 
	revoked_at TEXT, 
	CONSTRAINT pk_what_if_links PRIMARY KEY (id), 
	CONSTRAINT uq_what_if_links_sha256 UNIQUE (sha256)
);
INSERT INTO "what_if_links" VALUES('70184be5-cee3-4f64-84af-ca685cdf1a2c','fbce91eb-2d5a-4dc5-8ca8-7c3bd4c5b8bd','67de5a81d24dd6c7dfd8c15666536344b3f9508c22f7b2550d47ab271b296657','designer','2026-12-21T17:18:35.648161Z',NULL);
CREATE INDEX ix_jobs_status ON jobs (status, seq);
CREATE INDEX ix_jobs_kind ON jobs (kind, seq);
CREATE INDEX ix_jobs_kind_status ON jobs (kind, status, seq);
CREATE UNIQUE INDEX ix_jobs_design ON jobs (design, revision);
CREATE UNIQUE INDEX ix_jobs_idempotency ON jobs (actor, idempotency_key);
CREATE INDEX ix_audit_events_subject ON audit_events (subject, seq);
CREATE INDEX ix_flow_files_sha256 ON flow_files (sha256);
CREATE INDEX ix_studies_status ON studies (status, seq);
CREATE UNIQUE INDEX ix_studies_idempotency ON studies (actor, idempotency_key);
CREATE INDEX ix_study_chunks_study ON study_chunks (study_id, status, first);
CREATE INDEX ix_study_chunks_status ON study_chunks (status);
CREATE INDEX ix_study_chunks_replaces ON study_chunks (replaces);
CREATE INDEX ix_jobs_actor ON jobs (actor, status);
CREATE TRIGGER audit_events_update BEFORE update ON audit_events WHEN TRUE BEGIN SELECT RAISE(ABORT, 'audit_events is append-only'); END;
CREATE TRIGGER audit_events_delete BEFORE delete ON audit_events WHEN TRUE BEGIN SELECT RAISE(ABORT, 'audit_events is append-only'); END;
CREATE TRIGGER audit_events_insert BEFORE insert ON audit_events WHEN EXISTS (SELECT 1 FROM audit_events WHERE seq = NEW.seq) BEGIN SELECT RAISE(ABORT, 'audit_events is append-only'); END;
CREATE TRIGGER jobs_update BEFORE update ON jobs WHEN OLD.status NOT IN ('queued', 'running') BEGIN SELECT RAISE(ABORT, 'jobs is append-only'); END;
CREATE TRIGGER jobs_delete BEFORE delete ON jobs WHEN TRUE BEGIN SELECT RAISE(ABORT, 'jobs is append-only'); END;
CREATE TRIGGER jobs_insert BEFORE insert ON jobs WHEN EXISTS (SELECT 1 FROM jobs WHERE seq = NEW.seq OR id = NEW.id OR (design = NEW.design AND revision = NEW.revision) OR (actor = NEW.actor AND idempotency_key = NEW.idempotency_key)) BEGIN SELECT RAISE(ABORT, 'jobs is append-only'); END;
CREATE TRIGGER flow_files_update BEFORE update ON flow_files WHEN TRUE BEGIN SELECT RAISE(ABORT, 'flow_files is append-only'); END;
CREATE TRIGGER flow_files_delete BEFORE delete ON flow_files WHEN TRUE BEGIN SELECT RAISE(ABORT, 'flow_files is append-only'); END;
CREATE TRIGGER flow_files_insert BEFORE insert ON flow_files WHEN EXISTS (SELECT 1 FROM flow_files WHERE id = NEW.id) BEGIN SELECT RAISE(ABORT, 'flow_files is append-only'); END;
CREATE TRIGGER study_chunks_update BEFORE update ON study_chunks WHEN OLD.status = 'finished' BEGIN SELECT RAISE(ABORT, 'study_chunks is append-only'); END;
CREATE TRIGGER study_chunks_delete BEFORE delete ON study_chunks WHEN TRUE BEGIN SELECT RAISE(ABORT, 'study_chunks is append-only'); END;
CREATE TRIGGER study_chunks_insert BEFORE insert ON study_chunks WHEN EXISTS (SELECT 1 FROM study_chunks WHERE id = NEW.id) BEGIN SELECT RAISE(ABORT, 'study_chunks is append-only'); END;
CREATE TRIGGER case_blocks_update BEFORE update ON case_blocks WHEN TRUE BEGIN SELECT RAISE(ABORT, 'case_blocks is append-only'); END;
CREATE TRIGGER case_blocks_delete BEFORE delete ON case_blocks WHEN TRUE BEGIN SELECT RAISE(ABORT, 'case_blocks is append-only'); END;
CREATE TRIGGER case_blocks_insert BEFORE insert ON case_blocks WHEN EXISTS (SELECT 1 FROM case_blocks WHERE study_id = NEW.study_id AND first = NEW.first) BEGIN SELECT RAISE(ABORT, 'case_blocks is append-only'); END;
CREATE TRIGGER access_keys_update BEFORE update ON access_keys WHEN OLD.revoked_at IS NOT NULL BEGIN SELECT RAISE(ABORT, 'access_keys is append-only'); END;
CREATE TRIGGER access_keys_delete BEFORE delete ON access_keys WHEN TRUE BEGIN SELECT RAISE(ABORT, 'access_keys is append-only'); END;
CREATE TRIGGER access_keys_insert BEFORE insert ON access_keys WHEN EXISTS (SELECT 1 FROM access_keys WHERE name = NEW.name OR sha256 = NEW.sha256) BEGIN SELECT RAISE(ABORT, 'access_keys is append-only'); END;
CREATE INDEX ix_what_if_links_job ON what_if_links (job_id);
CREATE INDEX ix_jobs_named ON jobs (seq, design, revision) WHERE design IS NOT NULL;
COMMIT;
