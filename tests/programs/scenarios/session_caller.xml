<?xml version="1.0" encoding="UTF-8"?>
<!-- Alice opens a pre-established session, and calls Bob in it. Clauses are those of TS 24.379.
     SIPp cannot read a Connect. So whoever holds control_port sends it the call's identity, as the body of a MESSAGE
     that message_recipient.xml takes. -->
<scenario name="Caller in a pre-established session">
  <Global variables="message"/>

  <!-- 7.2.1 -->
  <send retrans="500"><![CDATA[
REGISTER sip:mcptt.example.org SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:alice@mcptt.example.org>;tag=register
To: <sip:alice@mcptt.example.org>
Call-ID: register///[call_id]
CSeq: 1 REGISTER
Contact: <sip:alice@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
Expires: 600
Content-Type: application/vnd.3gpp.mcptt-info+xml
Content-Length: [len]

<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<mcptt-access-token type="Normal"><mcpttString>[token]</mcpttString></mcptt-access-token>
<mcptt-client-id type="Normal"><mcpttString>urn:uuid:7c2d41e6-03ab-4f58-9d17-b6e80a5c3f24</mcpttString></mcptt-client-id>
</mcptt-Params></mcpttinfo>
  ]]></send>
  <recv response="200"/>

  <!-- 8.2 -->
  <send retrans="500"><![CDATA[
INVITE sip:mcptt-pf@mcptt.example.org SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:alice@mcptt.example.org>;tag=session
To: <sip:mcptt-pf@mcptt.example.org>
Call-ID: session///[call_id]
CSeq: 2 INVITE
Contact: <sip:alice@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
Accept-Contact: *;+g.3gpp.mcptt;require;explicit
Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Content-Type: application/sdp
Content-Length: [len]

v=0
o=- 1 1 IN IP4 [media_ip]
s=-
c=IN IP4 [media_ip]
t=0 0
m=audio [media_port] RTP/AVP 96
i=speech
a=rtpmap:96 AMR-WB/16000
m=application [control_port] udp MCPTT
a=fmtp:MCPTT mc_queueing;mc_priority=5

  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200">
    <action>
      <ereg regexp="tag=([^;]*)" search_in="hdr" header="To:" check_it="true" assign_to="seen,tag"/>
      <ereg regexp="sip:[^>]*" search_in="hdr" header="Contact:" check_it="true" assign_to="session"/>
      <ereg regexp="Supported:[^:]*norefersub" search_in="msg" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send><![CDATA[
ACK [$session] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:alice@mcptt.example.org>;tag=session
To: <sip:mcptt-pf@mcptt.example.org>;tag=[$tag]
Call-ID: session///[call_id]
CSeq: 2 ACK
Content-Length: 0

  ]]></send>

  <!-- Target-Dialog names a session that the server does not have. -->
  <send retrans="500"><![CDATA[
REFER [$session] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:alice@mcptt.example.org>;tag=unknown
To: <[$session]>
Call-ID: unknown///[call_id]
CSeq: 3 REFER
Contact: <sip:alice@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
Refer-Sub: false
Supported: norefersub
Require: multiple-refer
P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Refer-To: <cid:unknown@sipp.example.org>
Target-Dialog: session///[call_id];local-tag=unknown;remote-tag=session
Content-ID: <unknown@sipp.example.org>
Content-Type: application/resource-lists+xml
Content-Disposition: recipient-list
Content-Length: [len]

<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>
<entry uri="sip:bob@mcptt.example.org?Answer-Mode=Automatic&amp;body=%3Cmcpttinfo%20xmlns%3D%22urn:3gpp:ns:mcpttInfo:1.0%22%3E%3Cmcptt-Params%3E%3Csession-type%3Eprivate%3C/session-type%3E%3CanyExt%3E%3Cforwarding-sequence-number%3E0%3C/forwarding-sequence-number%3E%3C/anyExt%3E%3C/mcptt-Params%3E%3C/mcpttinfo%3E"/>
</list></resource-lists>
  ]]></send>
  <recv response="481"/>

  <!-- 11.1.1.2.2.1 steps 1 to 4, 6 to 8 and 12. As there, the mode is "Automatic" and the body has no Content-Type. -->
  <send retrans="500"><![CDATA[
REFER [$session] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:alice@mcptt.example.org>;tag=call
To: <[$session]>
Call-ID: call///[call_id]
CSeq: 4 REFER
Contact: <sip:alice@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
Refer-Sub: false
Supported: norefersub
Require: multiple-refer
P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Refer-To: <cid:call@sipp.example.org>
Target-Dialog: session///[call_id];local-tag=[$tag];remote-tag=session
Content-ID: <call@sipp.example.org>
Content-Type: application/resource-lists+xml
Content-Disposition: recipient-list
Content-Length: [len]

<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>
<entry uri="sip:bob@mcptt.example.org?Answer-Mode=Automatic&amp;body=%3Cmcpttinfo%20xmlns%3D%22urn:3gpp:ns:mcpttInfo:1.0%22%3E%3Cmcptt-Params%3E%3Csession-type%3Eprivate%3C/session-type%3E%3CanyExt%3E%3Cforwarding-sequence-number%3E0%3C/forwarding-sequence-number%3E%3C/anyExt%3E%3C/mcptt-Params%3E%3C/mcpttinfo%3E"/>
</list></resource-lists>
  ]]></send>
  <recv response="200">
    <action><ereg regexp="^ *false$" search_in="hdr" header="Refer-Sub:" check_it="true" assign_to="seen"/></action>
  </recv>

  <label id="wait"/>
  <nop test="message" next="connected"/>
  <pause milliseconds="10" next="wait"/>
  <label id="connected"/>

  <!-- The session is in use. -->
  <send retrans="500"><![CDATA[
REFER [$session] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:alice@mcptt.example.org>;tag=second
To: <[$session]>
Call-ID: second///[call_id]
CSeq: 5 REFER
Contact: <sip:alice@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
Refer-Sub: false
Supported: norefersub
Require: multiple-refer
P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Refer-To: <cid:second@sipp.example.org>
Target-Dialog: session///[call_id];local-tag=[$tag];remote-tag=session
Content-ID: <second@sipp.example.org>
Content-Type: application/resource-lists+xml
Content-Disposition: recipient-list
Content-Length: [len]

<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>
<entry uri="sip:nobody@mcptt.example.org?Answer-Mode=Automatic&amp;body=%3Cmcpttinfo%20xmlns%3D%22urn:3gpp:ns:mcpttInfo:1.0%22%3E%3Cmcptt-Params%3E%3Csession-type%3Eprivate%3C/session-type%3E%3CanyExt%3E%3Cforwarding-sequence-number%3E0%3C/forwarding-sequence-number%3E%3C/anyExt%3E%3C/mcptt-Params%3E%3C/mcpttinfo%3E"/>
</list></resource-lists>
  ]]></send>
  <recv response="486"/>

  <!-- 6.2.5.2 -->
  <send retrans="500"><![CDATA[
REFER [$session] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:alice@mcptt.example.org>;tag=leave
To: <[$session]>
Call-ID: leave///[call_id]
CSeq: 6 REFER
Contact: <sip:alice@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
Refer-Sub: false
Supported: norefersub
Refer-To: <[$message];method=BYE>
Target-Dialog: session///[call_id];local-tag=[$tag];remote-tag=session
Content-Length: 0

  ]]></send>
  <recv response="200">
    <action><ereg regexp="^ *false$" search_in="hdr" header="Refer-Sub:" check_it="true" assign_to="seen"/></action>
  </recv>

  <!-- The session is free again, so the same request now gets as far as its callee. -->
  <send retrans="500"><![CDATA[
REFER [$session] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:alice@mcptt.example.org>;tag=third
To: <[$session]>
Call-ID: third///[call_id]
CSeq: 7 REFER
Contact: <sip:alice@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
Refer-Sub: false
Supported: norefersub
Require: multiple-refer
P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Refer-To: <cid:third@sipp.example.org>
Target-Dialog: session///[call_id];local-tag=[$tag];remote-tag=session
Content-ID: <third@sipp.example.org>
Content-Type: application/resource-lists+xml
Content-Disposition: recipient-list
Content-Length: [len]

<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>
<entry uri="sip:nobody@mcptt.example.org?Answer-Mode=Automatic&amp;body=%3Cmcpttinfo%20xmlns%3D%22urn:3gpp:ns:mcpttInfo:1.0%22%3E%3Cmcptt-Params%3E%3Csession-type%3Eprivate%3C/session-type%3E%3CanyExt%3E%3Cforwarding-sequence-number%3E0%3C/forwarding-sequence-number%3E%3C/anyExt%3E%3C/mcptt-Params%3E%3C/mcpttinfo%3E"/>
</list></resource-lists>
  ]]></send>
  <recv response="404"/>

  <!-- 8.4 -->
  <send retrans="500"><![CDATA[
BYE [$session] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:alice@mcptt.example.org>;tag=session
To: <sip:mcptt-pf@mcptt.example.org>;tag=[$tag]
Call-ID: session///[call_id]
CSeq: 8 BYE
Content-Length: 0

  ]]></send>
  <recv response="200"/>
</scenario>
