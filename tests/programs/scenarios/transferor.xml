<?xml version="1.0" encoding="UTF-8"?>
<!-- Bob calls Dave, and transfers him to Carol. Clauses are those of TS 24.379. It runs with message_recipient.xml. -->
<scenario name="Transferor">
  <Global variables="message"/>

  <!-- 7.2.1 -->
  <send retrans="500"><![CDATA[
REGISTER sip:mcptt.example.org SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:bob@mcptt.example.org>;tag=register
To: <sip:bob@mcptt.example.org>
Call-ID: register///[call_id]
CSeq: 1 REGISTER
Contact: <sip:bob@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
Expires: 600
Content-Type: application/vnd.3gpp.mcptt-info+xml
Content-Length: [len]

<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<mcptt-access-token type="Normal"><mcpttString>[token]</mcpttString></mcptt-access-token>
<mcptt-client-id type="Normal"><mcpttString>urn:uuid:5e1f0c2a-9b7d-4c3e-8a61-0d4f2b6c7e90</mcpttString></mcptt-client-id>
</mcptt-Params></mcpttinfo>
  ]]></send>
  <recv response="200"/>

  <!-- 11.1.1.2.1.1 -->
  <send retrans="500"><![CDATA[
INVITE sip:mcptt-pf@mcptt.example.org SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-call
Max-Forwards: 70
From: <sip:bob@mcptt.example.org>;tag=call
To: <sip:mcptt-pf@mcptt.example.org>
Call-ID: call///[call_id]
CSeq: 2 INVITE
Contact: <sip:bob@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
Accept-Contact: *;+g.3gpp.mcptt;require;explicit
Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Answer-Mode: Auto
Content-Type: multipart/mixed;boundary=next
Content-Length: [len]

--next
Content-Type: application/sdp

v=0
o=- 1 1 IN IP4 [media_ip]
s=-
c=IN IP4 [media_ip]
t=0 0
m=audio [media_port] RTP/AVP 99
i=speech
a=rtpmap:99 AMR-WB/16000

--next
Content-Type: application/vnd.3gpp.mcptt-info+xml

<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<session-type>private</session-type>
<anyExt>
<forwarding-sequence-number>0</forwarding-sequence-number>
</anyExt>
</mcptt-Params></mcpttinfo>
--next
Content-Type: application/resource-lists+xml

<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">
<list><entry uri="sip:dave@mcptt.example.org"/></list>
</resource-lists>
--next--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200" rrs="true">
    <action><ereg regexp="tag=[^;]*" search_in="hdr" header="To:" check_it="true" assign_to="tag"/></action>
  </recv>
  <send><![CDATA[
ACK [next_url] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:bob@mcptt.example.org>;tag=call
To: <sip:mcptt-pf@mcptt.example.org>;[$tag]
Call-ID: call///[call_id]
CSeq: 2 ACK
Content-Length: 0

  ]]></send>

  <!-- TS 23.379 10.7.6.2.1 step 3 -->
  <send retrans="500"><![CDATA[
MESSAGE sip:mcptt-pf@mcptt.example.org SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:bob@mcptt.example.org>;tag=transfer
To: <sip:mcptt-pf@mcptt.example.org>
Call-ID: transfer///[call_id]
CSeq: 3 MESSAGE
Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Content-Type: multipart/mixed;boundary=next
Content-Length: [len]

--next
Content-Type: application/vnd.3gpp.mcptt-info+xml

<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<mcptt-called-party-id type="Normal"><mcpttURI>sip:carol@mcptt.example.org</mcpttURI></mcptt-called-party-id>
<anyExt>
<request-type>transfer-private-call-request</request-type>
<call-to-functional-alias-ind>false</call-to-functional-alias-ind>
</anyExt>
</mcptt-Params></mcpttinfo>
--next
Content-Type: application/resource-lists+xml

<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">
<list><entry uri="sip:dave@mcptt.example.org"/></list>
</resource-lists>
--next--
  ]]></send>
  <recv response="200"/>

  <!-- The response of 11.1.8.2.2 -->
  <label id="wait"/>
  <nop test="message" next="arrived"/>
  <pause milliseconds="10" next="wait"/>
  <label id="arrived"/>
  <!-- SIPp ignores check_it in a nop, so each miss is made an error. -->
  <nop>
    <action><ereg search_in="var" variable="message" assign_to="has_type"
                  regexp="response-type.transfer-private-call-response"/></action>
  </nop>
  <nop condexec="has_type" condexec_inverse="true">
    <action><error message="the MESSAGE has no response-type.transfer-private-call-response"/></action>
  </nop>
  <nop>
    <action><ereg search_in="var" variable="message" assign_to="has_outcome"
                  regexp="transfer-call-outcome.success"/></action>
  </nop>
  <nop condexec="has_outcome" condexec_inverse="true">
    <action><error message="the MESSAGE has no transfer-call-outcome.success"/></action>
  </nop>
  <nop>
    <action><ereg search_in="var" variable="message" assign_to="has_target"
                  regexp="mcptt-called-party-id.*sip:carol@"/></action>
  </nop>
  <nop condexec="has_target" condexec_inverse="true">
    <action><error message="the MESSAGE has no mcptt-called-party-id.*sip:carol@"/></action>
  </nop>

  <!-- TS 23.379 10.7.6.2.1 step 6 -->
  <send retrans="500"><![CDATA[
BYE [next_url] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:bob@mcptt.example.org>;tag=call
To: <sip:mcptt-pf@mcptt.example.org>;[$tag]
Call-ID: call///[call_id]
CSeq: 4 BYE
Content-Length: 0

  ]]></send>
  <recv response="200"/>
</scenario>
